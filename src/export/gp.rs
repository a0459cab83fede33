//! Scripts for PARI/GP.

use super::script::{BILINEAR, CURVE, NOT_BILINEAR, Names, TWIST, WRONG_EIGENVALUE, basis};
use crate::curve::{EllipticCurve, Pairing};
use crate::error::list;
use crate::field::{FieldElement, polynomial_text};
use crate::prelude::*;

impl EllipticCurve {
    /// A GP script that defines the prime `p`, the curve `E`, its order `N` and, where that is known,
    /// its discriminant `D`; in an extension field its generator `z`; and with a subgroup its order
    /// `r`, the `cofactor` and the generator `G`; with a composite one, its order `n` and its generator `Gn`.
    ///
    /// An endomorphism adds the function `phi`, its `eigenvalue` and the `basis`. G2 adds the embedding
    /// degree `k`, the twist `Et` of order `Nt` with `z2`, `cofactor2`, `G2`, `phi2` and so on, the
    /// non-residue `xi`, and the Weil pairing `pairing(P, Q)`. The script checks both when it is run.
    ///
    /// ```
    /// let curve = cm_curves::CmBuilder::new(-7).build(23)?;
    /// assert!(curve.to_gp().contains("E = ellinit([0, 0, 0, "));
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn to_gp(&self) -> String {
        let mut script = format!("p = {};\n", self.field.characteristic()) + &self.gp_curve(&CURVE);
        script.extend(
            self.pairing
                .as_deref()
                .map(|pairing| self.gp_pairing(pairing)),
        );
        script
    }

    fn gp_curve(&self, names: &Names) -> String {
        let Names {
            curve,
            order,
            suffix,
        } = names;
        let elements = |elements: &[FieldElement]| {
            list(
                &elements
                    .iter()
                    .map(|c| names.element(&c.coefficients))
                    .collect::<Vec<_>>(),
            )
        };
        let (mut script, domain, one) = if self.field.degree() > 1 {
            let (z, modulus) = (format!("z{suffix}"), names.element(self.field.modulus()));
            (
                format!("{z} = '{z};\n{z} = ffgen(Mod(1, p) * ({modulus}), '{z});\n"),
                z.clone(),
                z + "^0",
            )
        } else {
            (String::new(), "p".into(), "Mod(1, p)".into())
        };
        script += &format!(
            "{curve} = ellinit([{}], {domain});\n{order} = {};\n",
            elements(&self.coefficients),
            self.order
        );
        let is_first = suffix.is_empty();
        script.extend(
            self.discriminant
                .filter(|_| is_first)
                .map(|value| format!("D = {value};\n")),
        );
        script.extend(self.composite.as_ref().map(|composite| {
            format!(
                "n = {};\nGn = [{}] * {one};\n",
                composite.order,
                elements(&<[_; 2]>::from(composite.generator.clone()))
            )
        }));
        let Some(subgroup) = self.subgroup() else {
            return script;
        };
        script.extend(is_first.then(|| format!("r = {};\n", subgroup.order)));
        let (cofactor, point) = (
            &subgroup.cofactor,
            elements(&<[_; 2]>::from(subgroup.generator.clone())),
        );
        script += &format!("cofactor{suffix} = {cofactor};\nG{suffix} = [{point}] * {one};\n");
        script.extend(self.endomorphism.as_ref().map(|glv| {
            let maps = list(&glv.polynomials.each_ref().map(|map| format!("Polrev([{}])", elements(map))));
            let (eigenvalue, basis) = (&glv.eigenvalue, basis(&glv.basis));
            format!(
                "phi{suffix}(P) = my(v = if (P == [0], [0, 0], subst([{maps}], 'x, P[1]))); if (v[2] == 0, [0], [v[1] / v[2], P[2] * v[3] / v[4]]);
eigenvalue{suffix} = {eigenvalue};
basis{suffix} = {basis};
if (phi{suffix}(G{suffix}) != ellmul({curve}, G{suffix}, eigenvalue{suffix}), error(\"{WRONG_EIGENVALUE}\"));
"
            )
        }));
        script
    }

    fn gp_pairing(&self, pairing: &Pairing) -> String {
        let (twist, degree) = (pairing.twist.gp_curve(&TWIST), pairing.twist_degree);
        let (xi, by) = (pairing.non_residue_text(), pairing.untwisting());
        let ground = if pairing.twist.field.degree() > 1 {
            "z2"
        } else {
            "ffgen(p)"
        };
        let raised = if self.field.degree() > 1 {
            format!(
                "ffmap(up, ffmap([z, ({}) * z2^0], v))",
                pairing.base_generator_text()
            )
        } else {
            "v * w^0".into()
        };
        let equation = polynomial_text(
            "'x",
            (0..degree + 1).map(|power| u8::from(power == degree).to_string()),
        );
        let k = pairing.embedding_degree;
        format!(
            "k = {k};
{twist}xi = ({xi}) * {ground}^0;
[w, up] = ffextend(xi, {equation} - xi, 'w);
raise(v) = {raised};
Ek = ellinit(raise(E[1..5]), w);
untwist(Q) = if (Q == [0], Q, my(v = ffmap(up, Q * xi^0)); [v[1] {by} w^2, v[2] {by} w^3]);
pairing(P, Q) = ellweilpairing(Ek, if (P == [0], P, raise(P)), untwist(Q), r);
{{
  my(e = pairing(G, G2));
  if (!ellisoncurve(Ek, untwist(G2)) || e == 1 || e^r != 1 || pairing(ellmul(E, G, 5), ellmul(Et, G2, 7)) != e^35,
    error(\"{NOT_BILINEAR}\"));
  print(\"{BILINEAR}\");
}}
"
        )
    }
}
