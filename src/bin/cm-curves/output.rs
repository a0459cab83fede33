//! Finished curves, printed as they come.

use crate::Failure;
use crate::arguments::Additions;
use crate::commands::Context;
use cm_curves::pairing::{PairingCurve, Tower};
use cm_curves::{Arkworks, Document, EllipticCurve, Format};

pub struct Printer<'a> {
    context: &'a Context<'a>,
    additions: &'a Additions,
    document: Document,
    /// Whether JSON is an array even of a single result.
    is_array: bool,
    has_printed: bool,
    /// The curves of a format that names them by their number.
    held: Vec<EllipticCurve>,
}

impl Additions {
    pub fn tower(&self) -> Tower {
        let tower = self
            .twist_modulus
            .iter()
            .fold(Tower::new(), Tower::with_modulus);
        self.non_residue.iter().fold(tower, Tower::with_non_residue)
    }

    fn has_pairing(&self) -> bool {
        self.pairing || self.tower() != Tower::new()
    }
}

impl<'a> Printer<'a> {
    /// Refuses, before any work, what the format cannot hold. There will be `count` results, if that
    /// is given, of `size` curves each.
    pub fn new(
        context: &'a Context<'a>,
        additions: &'a Additions,
        count: Option<u32>,
        size: u64,
    ) -> Result<Self, Failure> {
        let format = context.shared.format;
        let refusal = if additions.report && !matches!(format, Format::Text | Format::Json) {
            Some("--report needs the format text or json")
        } else if (additions.has_pairing() || additions.glv) && format == Format::Pem {
            Some("the format pem cannot hold G2 or an endomorphism")
        } else if u64::from(count.unwrap_or(1)) * size > 2 && !is_streamed(format) {
            Some("more than two curves need the format text, json or pem")
        } else {
            None
        };
        if let Some(refusal) = refusal {
            return Err(Failure::Usage(refusal.into()));
        }
        let mut arkworks = Arkworks::new().with_version(additions.arkworks_version);
        if additions.prove_generators {
            arkworks = arkworks.prove_generators();
        }
        let mut document = Document::new(format)
            .with_arkworks(arkworks)
            .with_controls(context.controls.clone());
        if additions.montgomery {
            document = document.montgomery();
        }
        if additions.report {
            document = document.report();
        }
        Ok(Self {
            context,
            additions,
            document,
            is_array: count.is_some(),
            has_printed: false,
            held: Vec::new(),
        })
    }

    /// The same where `--montgomery` is no condition of a search, and so is in vain unless it is shown.
    pub fn showing_all(
        context: &'a Context<'a>,
        additions: &'a Additions,
        count: Option<u32>,
    ) -> Result<Self, Failure> {
        if additions.montgomery
            && !matches!(
                context.shared.format,
                Format::Text | Format::Json | Format::Arkworks
            )
        {
            return Err(Failure::Usage(
                "--montgomery needs the format text, json or arkworks".into(),
            ));
        }
        Self::new(context, additions, count, 1)
    }

    /// Adds G2, if that was asked for.
    pub fn with_pairing(
        &self,
        curve: impl Into<EllipticCurve>,
    ) -> cm_curves::Result<EllipticCurve> {
        let curve = curve.into();
        if !self.additions.has_pairing() {
            return Ok(curve);
        }
        PairingCurve::new_with(&curve, &self.additions.tower(), &self.context.controls)
            .map(Into::into)
    }

    /// Takes one result: a curve or a cycle.
    pub fn print(&mut self, mut curves: Vec<EllipticCurve>) -> Result<(), Failure> {
        let (format, terminal) = (self.context.shared.format, self.context.terminal);
        for curve in curves.iter_mut().filter(|_| self.additions.glv) {
            *curve = curve.including_endomorphism_with(&self.context.controls)?;
        }
        if !is_streamed(format) {
            self.held.extend(curves);
            return Ok(());
        }
        let text = self.document.render(&curves)?;
        let is_first = !std::mem::replace(&mut self.has_printed, true);
        if format == Format::Json && self.is_array {
            terminal.print_item(&text, is_first)
        } else {
            terminal.print(&if is_first { text } else { format!("\n{text}") })
        }
    }

    /// Prints what was held back, also if the work has failed.
    pub fn finish(self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        if !self.held.is_empty() {
            self.context
                .terminal
                .print(&self.document.render(&self.held)?)?;
        }
        outcome
    }

    /// Prints a single curve, with G2 if that was asked for.
    pub fn only(mut self, curve: impl Into<EllipticCurve>) -> Result<(), Failure> {
        let outcome = self.print(vec![self.with_pairing(curve)?]);
        self.finish(outcome)
    }
}

fn is_streamed(format: Format) -> bool {
    matches!(format, Format::Text | Format::Json | Format::Pem)
}
