//! In a process of its own, as rayon's global pool can be set up once.
#![cfg(feature = "parallel")]

#[test]
fn light_work_leaves_the_global_pool_to_the_application() {
    for (discriminant, size) in [(-7, "23"), (-55, "59"), (-4, "2^255-19")] {
        let curve = cm_curves::CmBuilder::new(discriminant).build(size).unwrap();
        assert!(curve.verify().unwrap().is_complete());
    }
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok());
}
