//! Fork and join: on rayon with the `parallel` feature, in sequence without it.
//!
//! Callers pass whether the work is `heavy` enough to pay for waking a thread. Results never
//! depend on it. Rayon is reached through one function without type parameters, as a copy of it for
//! each closure would be a sixth of the crate's code.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::sync::atomic::{AtomicBool, Ordering};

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

/// Enough pieces for each thread to even out those that take longer.
const PIECES: usize = 16;

/// How many threads share the work. Asking starts rayon's global pool, after which the application
/// can no longer set that up; so light work does not ask.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

type Task<'a> = &'a mut (dyn FnMut() + Send);

fn run(tasks: &mut [Task<'_>]) {
    #[cfg(feature = "parallel")]
    if tasks.len() > 1 {
        let (left, right) = tasks.split_at_mut(tasks.len() / 2);
        rayon::join(|| run(left), || run(right));
        return;
    }
    tasks.iter_mut().for_each(|task| task());
}

fn run_all(tasks: impl Iterator<Item = impl FnMut() + Send>) {
    let mut tasks: Vec<_> = tasks.collect();
    run(&mut tasks
        .iter_mut()
        .map(|task| task as Task<'_>)
        .collect::<Vec<_>>());
}

/// The items in each piece, unless the work stays on this thread.
fn piece(heavy: bool, count: usize) -> Option<usize> {
    (heavy && count > 1 && threads() > 1).then(|| count.div_ceil(PIECES * threads()))
}

pub(crate) fn join<A: Send, B: Send>(
    heavy: bool,
    left: impl FnOnce() -> A + Send,
    right: impl FnOnce() -> B + Send,
) -> (A, B) {
    if piece(heavy, 2).is_none() {
        return (left(), right());
    }
    let (mut left, mut right, mut first, mut second) = (Some(left), Some(right), None, None);
    run(
        &mut [&mut || first = left.take().map(|work| work()), &mut || {
            second = right.take().map(|work| work())
        }],
    );
    first.zip(second).expect("each task runs once")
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
    let Ok(results) = try_map(heavy, count, |index| Ok::<T, Infallible>(function(index)));
    results
}

/// As [`map`], but stops at an error.
pub(crate) fn try_map<T: Send, E: Send>(
    heavy: bool,
    count: usize,
    function: impl Fn(usize) -> Result<T, E> + Send + Sync,
) -> Result<Vec<T>, E> {
    let has_failed = AtomicBool::new(false);
    let fill = |range: core::ops::Range<usize>| {
        let mut results = Vec::with_capacity(range.len());
        for index in range.take_while(|_| !has_failed.load(Ordering::Relaxed)) {
            results
                .push(function(index).inspect_err(|_| has_failed.store(true, Ordering::Relaxed))?);
        }
        Ok(results)
    };
    let Some(size) = piece(heavy, count) else {
        return fill(0..count);
    };
    let mut pieces: Vec<Result<Vec<T>, E>> =
        (0..count.div_ceil(size)).map(|_| Ok(Vec::new())).collect();
    let (starts, fill) = ((0..count).step_by(size), &fill);
    run_all(
        pieces
            .iter_mut()
            .zip(starts)
            .map(|(piece, start)| move || *piece = fill(start..count.min(start + size))),
    );
    let mut results = Vec::with_capacity(count);
    for piece in pieces {
        results.append(&mut piece?);
    }
    Ok(results)
}

/// Calls `function` with the index and the contents of each chunk of `size` items.
pub(crate) fn for_each_chunk<T: Send>(
    heavy: bool,
    items: &mut [T],
    size: usize,
    function: impl Fn(usize, &mut [T]) + Send + Sync,
) {
    let visit = &|first: usize, items: &mut [T]| {
        (first..)
            .zip(items.chunks_mut(size))
            .for_each(|(index, chunk)| function(index, chunk))
    };
    match piece(heavy, items.len().div_ceil(size)) {
        Some(chunks) => run_all(
            items
                .chunks_mut(chunks * size)
                .enumerate()
                .map(|(index, items)| move || visit(index * chunks, items)),
        ),
        None => visit(0, items),
    }
}

/// Calls `function` with each item, and stops at an error.
pub(crate) fn try_for_each<T: Send, E: Send>(
    heavy: bool,
    items: &mut [T],
    function: impl Fn(&mut T) -> Result<(), E> + Send + Sync,
) -> Result<(), E> {
    let visit = &|items: &mut [T]| items.iter_mut().try_for_each(&function);
    let Some(size) = piece(heavy, items.len()) else {
        return visit(items);
    };
    let mut outcomes: Vec<Result<(), E>> = items.chunks(size).map(|_| Ok(())).collect();
    run_all(
        outcomes
            .iter_mut()
            .zip(items.chunks_mut(size))
            .map(|(outcome, items)| move || *outcome = visit(items)),
    );
    outcomes.into_iter().collect()
}
