//! Fork and join: on rayon with the `parallel` feature, in sequence without it.
//!
//! Callers pass whether the work is `heavy` enough to pay for waking a thread. Results never
//! depend on it.

use alloc::vec::Vec;
#[cfg(feature = "parallel")]
use rayon::prelude::*;

// The sizes from which work is heavy. They are counted from the operations and not tuned one by
// one: work that finds the pool asleep should take 100 µs or more, and work among other forks
// 10 µs. `cargo bench --bench report --features parallel -- scale` checks them as a whole.

/// Forms that are each reduced or estimated, in some 0.3 µs.
pub(crate) const FORMS: usize = 1000;
/// Long integers that are each reduced into a field.
pub(crate) const REDUCTIONS: usize = 500;
/// Limbs of all the values of a modular function, at tens of products each.
pub(crate) const VALUE_LIMBS: usize = 128;
/// Limbs of all the values under a step of a tower.
pub(crate) const TOWER_LIMBS: usize = 512;
/// Limbs of all the coefficients under a node of a product tree.
pub(crate) const TREE_LIMBS: usize = 256;
/// Limbs of a polynomial over balls that is transformed.
pub(crate) const TRANSFORM_LIMBS: usize = 1 << 11;
/// Limbs that are only copied.
pub(crate) const COPIED_LIMBS: usize = 1 << 13;
/// Products of two limbs.
pub(crate) const LIMB_PRODUCTS: usize = 1 << 12;
/// Limbs of the precision of a single product.
pub(crate) const PRODUCT_LIMBS: usize = 256;
/// Items that each take a root in a field, or a recovery from all conjugates.
pub(crate) const ROOTS: usize = 16;
/// Items that each take a whole evaluation or a linear system.
pub(crate) const SYSTEMS: usize = 4;
/// Bits of a field in which a single root is found.
pub(crate) const ROOT_BITS: u64 = 128;
/// Limbs of the results of a wave of gcds, which take some hundred products each.
pub(crate) const GCD_LIMBS: usize = 32;

/// How many threads share the work.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

pub(crate) fn join<A: Send, B: Send>(
    heavy: bool,
    left: impl FnOnce() -> A + Send,
    right: impl FnOnce() -> B + Send,
) -> (A, B) {
    if heavy && threads() > 1 {
        #[cfg(feature = "parallel")]
        return rayon::join(left, right);
    }
    (left(), right())
}

/// Moves work with many short forks onto a thread of the pool. From outside, each fork would put
/// the caller to sleep and wake it again.
pub(crate) fn inside<T: Send>(heavy: bool, work: impl FnOnce() -> T + Send) -> T {
    join(heavy, work, || ()).0
}

/// `function` at 0, 1, ..., `count` − 1.
pub(crate) fn map<T: Send>(
    heavy: bool,
    count: usize,
    function: impl Fn(usize) -> T + Send + Sync,
) -> Vec<T> {
    if heavy && count > 1 && threads() > 1 {
        #[cfg(feature = "parallel")]
        return (0..count).into_par_iter().map(function).collect();
    }
    (0..count).map(function).collect()
}

/// As [`map`], but stops at an error.
pub(crate) fn try_map<T: Send, E: Send>(
    heavy: bool,
    count: usize,
    function: impl Fn(usize) -> Result<T, E> + Send + Sync,
) -> Result<Vec<T>, E> {
    if heavy && count > 1 && threads() > 1 {
        #[cfg(feature = "parallel")]
        return (0..count).into_par_iter().map(function).collect();
    }
    (0..count).map(function).collect()
}

/// Calls `function` with the index and the contents of each chunk of `size` items.
pub(crate) fn for_each_chunk<T: Send>(
    heavy: bool,
    items: &mut [T],
    size: usize,
    function: impl Fn(usize, &mut [T]) + Send + Sync,
) {
    if heavy && items.len() > size && threads() > 1 {
        #[cfg(feature = "parallel")]
        return items
            .par_chunks_mut(size)
            .enumerate()
            .for_each(|(i, chunk)| function(i, chunk));
    }
    items
        .chunks_mut(size)
        .enumerate()
        .for_each(|(index, chunk)| function(index, chunk));
}

/// Calls `function` with each item, and stops at an error.
pub(crate) fn try_for_each<T: Send, E: Send>(
    heavy: bool,
    items: &mut [T],
    function: impl Fn(&mut T) -> Result<(), E> + Send + Sync,
) -> Result<(), E> {
    if heavy && threads() > 1 {
        #[cfg(feature = "parallel")]
        return items.par_iter_mut().try_for_each(function);
    }
    items.iter_mut().try_for_each(function)
}
