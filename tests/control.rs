//! Progress, cancellation and the memory estimate.

mod common;

use cm_curves::{CancelToken, CmBuilder, Error, Invariant, Progress, Search, Stage, Verifier};
use common::{METHODS, named};
use std::sync::{Arc, Mutex};

const STAGES: [Stage; 7] = [
    Stage::Field,
    Stage::ClassGroup,
    Stage::Evaluation,
    Stage::Product,
    Stage::ModularPolynomial,
    Stage::Roots,
    Stage::Curve,
];

/// A builder that goes through every stage.
fn builder() -> CmBuilder {
    CmBuilder::new(named("Zorro").discriminant).with_invariant(Invariant::DoubleEta)
}

/// A callback that logs, and cancels the token when it meets the stage.
fn cancelling(
    stage: Option<Stage>,
    token: &CancelToken,
) -> (Arc<Mutex<Vec<Progress>>>, impl Fn(Progress) + use<>) {
    let (log, token) = (Arc::new(Mutex::new(Vec::new())), token.clone());
    (log.clone(), move |progress: Progress| {
        log.lock().unwrap().push(progress);
        if Some(progress.stage()) == stage {
            token.cancel();
        }
    })
}

#[test]
fn every_stage_reports_fractions_and_the_curve_is_the_same() {
    let (log, callback) = cancelling(None, &CancelToken::new());
    let prime = named("Zorro").prime;
    assert_eq!(
        builder().with_progress(callback).build(&prime),
        builder().build(&prime)
    );
    let log = log.lock().unwrap();
    let mut stages: Vec<Stage> = log.iter().map(Progress::stage).collect();
    stages.dedup();
    assert_eq!(stages, STAGES);
    assert!(
        log.len() < 5000
            && log
                .iter()
                .all(|progress| (0.0..=1.0).contains(&progress.fraction()))
    );
    for stage in &STAGES[1..] {
        assert!(
            log.iter()
                .any(|progress| progress.stage() == *stage && progress.fraction() > 0.3),
            "{stage}"
        );
    }
}

#[test]
fn cancelling_in_a_stage_ends_the_work_in_that_stage() {
    let prime = named("Zorro").prime;
    for (stage, method) in STAGES
        .into_iter()
        .flat_map(|stage| METHODS.map(|method| (stage, method)))
    {
        let token = CancelToken::new();
        let (log, callback) = cancelling(Some(stage), &token);
        assert_eq!(
            builder()
                .with_method(method)
                .with_progress(callback)
                .with_cancellation(token)
                .build(&prime),
            Err(Error::Cancelled)
        );
        assert_eq!(log.lock().unwrap().last().unwrap().stage(), stage);
    }
}

#[test]
fn searches_and_verification_can_be_cancelled() {
    let prime = named("Zorro").prime;
    for search in [
        Search::bits(2000).cycle().twist_secure(),
        Search::field(&prime).two_adicity(40),
        Search::order(&prime).two_adicity(40),
        Search::cocks_pinch(&prime, 2)
            .twist_secure()
            .two_adicity(40),
    ] {
        let token = CancelToken::new();
        let cancel = token.clone();
        let mut results = search
            .with_cancellation(token)
            .with_progress(move |progress| {
                if progress.fraction() > 0.0 {
                    cancel.cancel()
                }
            })
            .run()
            .unwrap();
        assert_eq!(
            (results.next(), results.next()),
            (Some(Err(Error::Cancelled)), None)
        );
    }
    let token = CancelToken::new();
    let verifier = Verifier::new()
        .with_progress(cancelling(Some(Stage::Roots), &token).1)
        .with_cancellation(token);
    assert_eq!(
        verifier.verify(&builder().build(&prime).unwrap()),
        Err(Error::Cancelled)
    );
}

#[test]
fn a_precomputed_builder_evaluates_nothing_again() {
    let (log, callback) = cancelling(None, &CancelToken::new());
    builder()
        .precompute()
        .unwrap()
        .with_progress(callback)
        .build(named("Zorro").prime)
        .unwrap();
    assert!(
        log.lock()
            .unwrap()
            .iter()
            .all(|progress| matches!(progress.stage(), Stage::Field | Stage::Roots | Stage::Curve))
    );
}
