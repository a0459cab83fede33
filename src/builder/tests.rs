//! The same curves on every back end. `.ci/cross` compares what this prints between processors.

use super::CmBuilder;
use crate::integer::parse_integer;
use crate::kernel::Backend;
use crate::prelude::*;

/// From class number 1 to 1344, and from 201 to 956 bits.
const PUBLISHED: [&str; 5] = [
    "secp256k1",
    "pbc-d201",
    "lollipop-956-451-cycle1",
    "tomEdwards256",
    "lollipop-347-192-stick",
];
/// What those lack: extension fields, and a walk by doubling with class number 77.
const OTHERS: [(i64, &str); 4] = [
    (-71, "2^133"),
    (-71, "3^21"),
    (-1383, "(2^32+15)^3"),
    (-10_007, "(2^60+206)^2+10007"),
];

#[test]
fn every_back_end_builds_the_same_curves() {
    let published = PUBLISHED.map(|name| {
        let rows = include_str!("../../tests/data/published-curves.tsv").lines();
        let row = rows
            .map(|row| row.split('\t').collect::<Vec<_>>())
            .find(|row| row[0] == name)
            .unwrap();
        let builder = CmBuilder::new(row[1].parse().unwrap());
        (builder.with_order(parse_integer(row[4]).unwrap()), row[3])
    });
    let others = OTHERS.map(|(discriminant, size)| (CmBuilder::new(discriminant), size));
    for (builder, size) in published.into_iter().chain(others) {
        let build = || builder.build(parse_integer(size).unwrap()).unwrap();
        let mut curves = Backend::available().map(|backend| backend.force(build));
        let first = curves.next().unwrap();
        let coefficients = first.coefficients().each_ref().map(ToString::to_string);
        println!(
            "curve: {} {} {coefficients:?}",
            first.invariant(),
            first.order()
        );
        curves.for_each(|other| assert_eq!(other.coefficients(), first.coefficients()));
    }
}
