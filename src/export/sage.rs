//! Scripts for Sage. They are plain Python too: `**` and explicit generators need no preparser.

use super::script::{BILINEAR, CURVE, NOT_BILINEAR, Names, TWIST, WRONG_EIGENVALUE, basis};
use crate::curve::{EllipticCurve, Pairing};
use crate::error::list;
use crate::field::FieldElement;
use crate::prelude::*;

impl EllipticCurve {
    /// A Sage script with the names of [`to_gp`](Self::to_gp), and the fields `F` and `F2`.
    ///
    /// ```
    /// let curve = cm_curves::CmBuilder::new(-7).build(23)?;
    /// assert!(curve.to_sage().starts_with("p = 23\nF = GF(p)\n"));
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn to_sage(&self) -> String {
        let mut script =
            format!("p = {}\n", self.field.characteristic()) + &self.sage_curve(&CURVE);
        script.extend(self.pairing.as_deref().map(sage_pairing));
        script.replace('^', "**")
    }

    fn sage_curve(&self, names: &Names) -> String {
        let Names {
            curve,
            order,
            suffix,
        } = names;
        let element =
            |element: &FieldElement| format!("F{suffix}({})", names.element(&element.coefficients));
        let elements =
            |elements: &[FieldElement]| list(&elements.iter().map(element).collect::<Vec<_>>());
        let mut script = match self.field.degree() {
            1 => format!("F{suffix} = GF(p)\n"),
            degree => format!(
                "F{suffix} = GF(p**{degree}, name='z{suffix}', modulus=GF(p)['x']([{}]))\nz{suffix} = F{suffix}.gen()\n",
                list(self.field.modulus())
            ),
        };
        script += &format!(
            "{curve} = EllipticCurve(F{suffix}, [{}])\n{order} = {}\n",
            elements(&self.coefficients),
            self.order
        );
        let is_first = suffix.is_empty();
        script.extend(
            self.discriminant
                .filter(|_| is_first)
                .map(|value| format!("D = {value}\n")),
        );
        script.extend(self.composite.as_ref().map(|composite| {
            format!(
                "n = {}\nGn = {curve}({})\n",
                composite.order,
                elements(&<[_; 2]>::from(composite.generator.clone()))
            )
        }));
        let Some(subgroup) = self.subgroup() else {
            return script;
        };
        script.extend(is_first.then(|| format!("r = {}\n", subgroup.order)));
        let (cofactor, point) = (
            &subgroup.cofactor,
            elements(&<[_; 2]>::from(subgroup.generator.clone())),
        );
        script += &format!("cofactor{suffix} = {cofactor}\nG{suffix} = {curve}({point})\n");
        script.extend(self.endomorphism.as_ref().map(|glv| {
            let maps = list(
                &glv.polynomials
                    .each_ref()
                    .map(|map| format!("[{}]", elements(map))),
            );
            let (eigenvalue, basis) = (&glv.eigenvalue, basis(&glv.basis));
            format!(
                "def phi{suffix}(P):
    v = [F{suffix}['x'](f)(P[0]) for f in [{maps}]]
    return P.curve()(0) if P.is_zero() or v[1] == 0 else P.curve()(v[0] / v[1], P[1] * v[2] / v[3])

eigenvalue{suffix} = {eigenvalue}
basis{suffix} = {basis}
assert phi{suffix}(G{suffix}) == eigenvalue{suffix} * G{suffix}, \"{WRONG_EIGENVALUE}\"
"
            )
        }));
        script
    }
}

fn sage_pairing(pairing: &Pairing) -> String {
    let (twist, degree) = (pairing.twist.sage_curve(&TWIST), pairing.twist_degree);
    let (xi, by, k) = (
        pairing.non_residue_text(),
        pairing.untwisting(),
        pairing.embedding_degree,
    );
    let image = pairing.base_generator_text();
    format!(
        "k = {k}
{twist}xi = F2({xi})
# Fk has the generator y = w*c, so that no polynomial has to be factored over it.
n2 = F2.degree()
c = next(c for c in (F2.gen() + s for s in range(p)) if (xi * c**{degree}).minpoly().degree() == n2)
Fk = GF(p**(n2 * {degree}), name='y', modulus=(xi * c**{degree}).minpoly()(GF(p)['x'].gen()**{degree}))
def up(v):
    rows = [u.polynomial().padded_list(n2) for u in [(xi * c**{degree})**i for i in range(n2)] + [v]]
    factors = matrix(GF(p), rows[:-1]).solve_left(vector(GF(p), rows[-1]))
    return sum(factor * Fk.gen()**({degree} * i) for i, factor in enumerate(factors))

w = Fk.gen() / up(c)
def raised(v):
    return up(F2(v.polynomial()(F2({image}))))

Ek = EllipticCurve(Fk, [raised(c) for c in E.a_invariants()])
def pairing(P, Q):
    if P.is_zero() or Q.is_zero():
        return Fk(1)
    return Ek(raised(P[0]), raised(P[1])).weil_pairing(Ek(up(Q[0]) {by} w**2, up(Q[1]) {by} w**3), r)

unit = pairing(G, G2)
assert unit != 1 and unit**r == 1 and pairing(5 * G, 7 * G2) == unit**35, \"{NOT_BILINEAR}\"
print(\"{BILINEAR}\")
"
    )
}
