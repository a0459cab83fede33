//! Four rows of a product at once, on the two carry chains of ADX, which compilers do not use.

/// As `rows::add_band`, which is its portable twin.
///
/// # Safety
/// The processor must have BMI2 and ADX.
#[inline(always)]
pub(super) unsafe fn add_band(sum: &mut [u64], band: &[u64; 4], row: &[u64]) -> [u64; 4] {
    let sum = &mut sum[..row.len()];
    let mut window = [0; 4];
    if row.is_empty() {
        return window;
    }
    // SAFETY: the index runs from −len to −1 against the ends of two slices of that length, and
    // only `sum` is written. The four loads from `band` are within it. The caller has the features.
    unsafe {
        core::arch::asm!(
            "2:",
            "mov rdx, [{row} + 8*{index}]",
            // Also clears both carries. Each high half lands in the register just vacated.
            "xor {zero:e}, {zero:e}",
            "mov {done}, [{sum} + 8*{index}]",
            "adox {done}, {w0}",
            "mulx {w0}, {low}, [{band}]",
            "adcx {done}, {low}",
            "mov [{sum} + 8*{index}], {done}",
            "adox {w0}, {w1}",
            "mulx {w1}, {low}, [{band} + 8]",
            "adcx {w0}, {low}",
            "adox {w1}, {w2}",
            "mulx {w2}, {low}, [{band} + 16]",
            "adcx {w1}, {low}",
            "adox {w2}, {w3}",
            "mulx {w3}, {low}, [{band} + 24]",
            "adcx {w2}, {low}",
            "adox {w3}, {zero}",
            "adcx {w3}, {zero}",
            "add {index}, 1",
            "jnz 2b",
            // Whole registers, also where pointers have 32 bits.
            row = in(reg) row.as_ptr_range().end as usize as u64,
            sum = in(reg) sum.as_mut_ptr_range().end as usize as u64,
            band = in(reg) band.as_ptr() as usize as u64,
            index = inout(reg) (row.len() as u64).wrapping_neg() => _,
            w0 = inout(reg) window[0],
            w1 = inout(reg) window[1],
            w2 = inout(reg) window[2],
            w3 = inout(reg) window[3],
            done = out(reg) _,
            low = out(reg) _,
            zero = out(reg) _,
            out("rdx") _,
            options(nostack),
        );
    }
    window
}
