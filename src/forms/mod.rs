//! Negative discriminants, their binary quadratic forms, class groups and genera.
//!
//! ```
//! use cm_curves::forms::{ClassGroup, Form};
//!
//! let group = ClassGroup::new(-23)?;
//! assert_eq!(group.forms()[1].to_string(), "(2, -1, 3)");
//! assert_eq!(Form::new(2, 1, 3)?.pow(3), group.forms()[0]);
//! # Ok::<(), cm_curves::Error>(())
//! ```

mod class_group;
mod discriminant;
mod enumerate;
pub(crate) mod form;
pub(crate) mod presentation;
pub(crate) mod system;

pub use class_group::ClassGroup;
pub use discriminant::Discriminant;
pub use form::Form;
