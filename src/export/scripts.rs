//! Scripts for PARI/GP and Sage.

use crate::builder::Curve;
use crate::curve::EllipticCurve;
use crate::error::list;
use crate::field::FieldElement;
use crate::prelude::*;

impl Curve {
    /// A GP script that defines the prime `p`, the curve `E`, its order `N` and its discriminant
    /// `D`; in an extension field its generator `z`; and with a subgroup its order `r`, the
    /// `cofactor` and the generator `G`.
    ///
    /// ```
    /// let curve = cm_curves::CmBuilder::new(-7).build(23)?;
    /// assert!(curve.to_gp().contains("E = ellinit([0, 0, 0, "));
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn to_gp(&self) -> String {
        self.base.to_gp(Some(self.discriminant))
    }

    /// A Sage script with the names of [`to_gp`](Self::to_gp), and the field `F`.
    ///
    /// ```
    /// let curve = cm_curves::CmBuilder::new(-7).build(23)?;
    /// assert!(curve.to_sage().starts_with("p = 23\nF = GF(p)\n"));
    /// # Ok::<(), cm_curves::Error>(())
    /// ```
    pub fn to_sage(&self) -> String {
        self.base.to_sage(Some(self.discriminant))
    }
}

impl EllipticCurve {
    fn to_gp(&self, discriminant: Option<i64>) -> String {
        let mut script = format!("p = {};\n", self.field.characteristic());
        let (domain, one) = if self.field.degree() > 1 {
            script += &format!(
                "z = 'z;\nz = ffgen(Mod(1, p) * ({}), 'z);\n",
                self.field.modulus_text()
            );
            ("z", "z^0")
        } else {
            ("p", "Mod(1, p)")
        };
        script += &format!(
            "E = ellinit([{}], {domain});\nN = {};\n",
            list(&self.coefficients),
            self.order
        );
        script.extend(discriminant.map(|value| format!("D = {value};\n")));
        if let Some(subgroup) = self.known_subgroup() {
            let (x, y) = subgroup.generator();
            script += &format!(
                "r = {};\ncofactor = {};\nG = [{x}, {y}] * {one};\n",
                subgroup.order, subgroup.cofactor
            );
        }
        script
    }

    fn to_sage(&self, discriminant: Option<i64>) -> String {
        // Plain Python too: `**` and explicit generators need no preparser.
        let element =
            |element: &FieldElement| format!("F({})", element.to_string().replace('^', "**"));
        let mut script = format!("p = {}\n", self.field.characteristic());
        script += &match self.field.degree() {
            1 => "F = GF(p)\n".into(),
            degree => format!(
                "F = GF(p**{degree}, name='z', modulus=GF(p)['x']([{}]))\nz = F.gen()\n",
                list(self.field.modulus())
            ),
        };
        let coefficients = list(&self.coefficients.each_ref().map(element));
        script += &format!(
            "E = EllipticCurve(F, [{coefficients}])\nN = {}\n",
            self.order
        );
        script.extend(discriminant.map(|value| format!("D = {value}\n")));
        if let Some(subgroup) = self.known_subgroup() {
            let (x, y) = subgroup.generator();
            script += &format!(
                "r = {}\ncofactor = {}\nG = E({}, {})\n",
                subgroup.order,
                subgroup.cofactor,
                element(x),
                element(y)
            );
        }
        script
    }
}
