//! Finished curves, printed as they come.

use crate::Failure;
use crate::arguments::Additions;
use crate::commands::Context;
use cm_curves::pairing::Tower;
use cm_curves::{Arkworks, Document, EllipticCurve, Format};

pub struct Printer<'a> {
    context: &'a Context<'a>,
    document: Document,
    /// Whether JSON is an array even of a single result.
    is_array: bool,
    has_printed: bool,
    /// The curves of a format that names them by their number.
    held: Vec<EllipticCurve>,
    /// Each is said once.
    notes: Vec<String>,
}

impl Additions {
    pub fn tower(&self) -> Tower {
        let tower = self
            .twist_modulus
            .iter()
            .fold(Tower::new(), Tower::with_modulus);
        self.non_residue.iter().fold(tower, Tower::with_non_residue)
    }

    /// All but G2, and the models only if they can be shown.
    pub fn document(&self, format: Format) -> Document {
        let arkworks = Arkworks::new().with_version(self.arkworks_version);
        let arkworks = if self.prove_generators {
            arkworks.prove_generators()
        } else {
            arkworks
        };
        let switches = [
            (
                self.montgomery && format.has_models(),
                Document::montgomery as fn(Document) -> Document,
            ),
            (self.report, Document::report),
            (self.glv, Document::endomorphism),
            (self.hex, Document::hexadecimal),
        ];
        let chosen = switches.into_iter().filter(|(is_on, _)| *is_on);
        chosen.fold(
            Document::new(format).with_arkworks(arkworks),
            |document, (_, add)| add(document),
        )
    }

    /// With G2, if that was asked for.
    pub fn for_search(&self, format: Format) -> Document {
        let (document, tower) = (self.document(format), self.tower());
        if self.pairing || tower != Tower::new() {
            document.with_pairing(tower)
        } else {
            document
        }
    }

    /// Outside a search, `--montgomery` is in vain unless it is shown.
    pub fn for_curves(&self, format: Format) -> Document {
        let document = self.for_search(format);
        if self.montgomery {
            document.montgomery()
        } else {
            document
        }
    }
}

impl<'a> Printer<'a> {
    /// Refuses, before any work, what the format cannot hold. There will be `count` results, if that
    /// is given, of `size` curves each.
    pub fn new(
        context: &'a Context<'a>,
        document: Document,
        count: Option<u32>,
        size: usize,
    ) -> Result<Self, Failure> {
        let curves = (count.unwrap_or(1) as usize).saturating_mul(size);
        document
            .check(curves)
            .map_err(|error| Failure::Usage(error.to_string()))?;
        let document = document.with_controls(context.controls.clone());
        Ok(Self {
            context,
            document,
            is_array: count.is_some(),
            has_printed: false,
            held: Vec::new(),
            notes: Vec::new(),
        })
    }

    /// Takes one result: a curve or a cycle.
    pub fn print(
        &mut self,
        result: impl IntoIterator<Item = impl Into<EllipticCurve>>,
    ) -> Result<(), Failure> {
        let (format, terminal) = (self.context.shared.format, self.context.terminal);
        let mut curves: Vec<EllipticCurve> = result.into_iter().map(Into::into).collect();
        for curve in &mut curves {
            for note in self.document.complete(curve)? {
                if !self.notes.contains(&note) {
                    self.context.note(&note);
                    self.notes.push(note);
                }
            }
        }
        if !format.has_lists() {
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

    pub fn only(mut self, curve: impl Into<EllipticCurve>) -> Result<(), Failure> {
        let outcome = self.print([curve]);
        self.finish(outcome)
    }
}
