//! The limit on fields, and the memory budget.

use crate::prelude::*;

/// The largest field size, in bits.
pub const MAX_FIELD_BITS: u64 = 16384;

/// The memory budget unless the caller sets another, in bytes: 4 GiB, or 1 GiB on 32-bit targets.
pub const DEFAULT_MEMORY_BUDGET: u64 = if usize::BITS < 64 { 1 << 30 } else { 4 << 30 };

/// No budget reaches past the address space, nor past the `isize::MAX` bytes that one allocation
/// can have. That also keeps every size within a `usize`.
const ADDRESS_SPACE: u64 = if usize::BITS < 64 {
    isize::MAX as u64
} else {
    1 << 47
};

pub(crate) fn check_memory(class_number: u64, estimate: u64, budget: u64) -> Result<()> {
    let budget = budget.min(ADDRESS_SPACE);
    if estimate > budget {
        return Err(Error::MemoryBudget {
            class_number,
            estimate,
            budget,
        });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_budget_admits_more_than_an_allocation_can_have() {
        assert!(check_memory(1, 1 << 30, u64::MAX).is_ok());
        assert!(check_memory(1, isize::MAX as u64 + 1, u64::MAX).is_err());
    }
}
