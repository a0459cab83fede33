//! A criterion benchmark for each stage of a build, on a smooth and on a nearly prime class number.

mod common;

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for case in common::cases()
        .iter()
        .filter(|case| [448, 1275, 3265].contains(&case.class_number))
    {
        let mut group = criterion.benchmark_group(format!("D = {}", case.discriminant));
        let occurs = common::stage_times(case.builder(), &case.prime).map(|time| !time.is_zero());
        for (index, stage) in common::STAGES
            .iter()
            .enumerate()
            .filter(|&(index, _)| occurs[index])
        {
            group.bench_function(stage.to_string(), |bencher| {
                bencher.iter_custom(|runs| {
                    (0..runs)
                        .map(|_| common::stage_times(case.builder(), &case.prime)[index])
                        .sum()
                })
            });
        }
        group.finish();
    }
    criterion.final_summary();
}
