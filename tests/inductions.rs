//! Lemmas, sums and their like, and what the tool finds out about a recursive `def`.

use liffig::analysis::{analyse, thoroughly};
use liffig_check::{Report, Status, Verdict, audit, check};
use liffig_ide::{Code, diagnostics};
use liffig_logic::{Sort, Term};
use liffig_semantics::Translation;
use liffig_syntax::{apply_edits, parse};
use liffig_verify::lemmas::{Evidence, Induction, Lemma};
use liffig_verify::{Cache, Effort, NoSolver, Prover, Ruling};

use crate::accretion::offered;
use crate::soundness::sections;
use crate::support::{files_in, repository, z3};

const ODDS: &str = "\
def odds(n) = n <= 0 ? 0 : odds(n-1) + 2*n - 1 // the first n
S: n >= 0 & x > 0
  s := n*n; goto H
H: s = odds(n)
";
const SQUARES: &str = "lemma forall n: n >= 0 => odds(n) = n*n\n";

fn without_solver<T>(cache: &Cache, work: impl FnOnce(&mut Prover) -> T) -> T {
    work(&mut Prover { cache, solver: &mut NoSolver, effort: Effort::Builtin, cancelled: &|| false })
}

fn checked(text: &str, cache: &Cache) -> Report {
    without_solver(cache, |prover| check(&parse(text), prover, None))
}

#[test]
fn each_is_proved_and_shown_to_terminate() {
    let files = files_in(&repository().join("tests/lemmas"), "liffig");
    let written = files.iter().map(|(path, text)| (path.to_str().unwrap(), &**text));
    let short = sections(include_str!("inductions.txt")).into_iter().map(|(title, _, text)| (title, text));
    let (all, mut z3) = (written.chain(short).collect::<Vec<_>>(), z3());
    assert!(files.len() >= 4 && all.len() >= 40);
    for (title, text) in all {
        let analysis = analyse(text, &mut z3);
        assert!(analysis.report.terminates, "{title}: {:#?}", diagnostics(&analysis));
    }
}

#[test]
fn a_false_lemma_is_an_error_with_a_witness_in_its_own_names() {
    let found = diagnostics(&analyse(include_str!("cases/false_lemma.liffig"), &mut z3()));
    let [only] = &found[..] else { panic!("{found:#?}") };
    assert_eq!(only.code, Code::FalseLemma);
    assert_eq!(only.witness.as_ref().unwrap().before.to_string(), "b[0..1] = [1, -1], n = 2");
    let free = diagnostics(&analyse("lemma n > 0\nS: n > 0\n  goto H\nH: true\n", &mut z3()));
    assert_eq!(free[0].witness.as_ref().unwrap().before.to_string(), "n = 0");
}

#[test]
fn a_lemma_that_is_not_proved_holds_back_the_verdict_and_is_not_used() {
    let text = "lemma forall n: n < 10 or n is large\nS: true\n  goto H\nH: true\n";
    let report = analyse(text, &mut z3()).report;
    assert_eq!((report.verdict, report.count(Status::Proved)), (Verdict::Partial, 1));
    let wrong = format!("{}{ODDS}", SQUARES.replace("n >= 0", "n >= -1"));
    let report = checked(&wrong, &Cache::default());
    assert_eq!((report.verdict, report.count(Status::Proved)), (Verdict::Failed, 0));
}

#[test]
fn what_a_lemma_has_proved_is_forgotten_with_it() {
    let cache = Cache::default();
    assert_eq!(checked(&format!("{SQUARES}{ODDS}"), &cache).verdict, Verdict::Proved);
    assert_eq!(checked(ODDS, &cache).count(Status::Proved), 0);
}

/// The claim would follow from itself at any other value.
#[test]
fn no_certificate_makes_an_induction_circular() {
    let program = parse(
        "def f(n)\naxiom forall m, n: f(m) = f(n)\nlemma forall n: f(n) = 7\nS: true\n  goto H\nH: true\n",
    );
    let translation = Translation::new(&program);
    let lemma = Lemma::written(&translation, 0);
    let n = &lemma.variables()[0];
    let (any, real) = (Lemma::any(n), n.cast(Sort::Real));
    let measures = [n.clone(), n.negative(), n.abs(), real, any.clone(), Term::int(1)];
    for measure in measures.into_iter().map(|it| vec![it]).chain([vec![], vec![n.clone(), n.negative()]]) {
        for value in [n.clone(), n.offset(-1), n.offset(1), any.clone()] {
            let induction =
                Evidence::Induction(Induction { measure: measure.clone(), hypotheses: vec![vec![value]] });
            let decided = without_solver(&Cache::default(), |prover| {
                lemma.decide(&translation, &induction, prover, Effort::Builtin)
            });
            assert_ne!(decided.ruling, Ruling::Holds, "{induction:?}");
        }
    }
}

#[test]
fn the_audit_confirms_lemmas_and_what_rests_on_them() {
    let lemma = format!("{SQUARES}{ODDS}");
    for text in [
        &lemma,
        include_str!("programs/heap_root.liffig"),
        include_str!("programs/move_zeros.liffig"),
        include_str!("programs/count_after_store.liffig"),
    ] {
        let audit = thoroughly(&mut z3(), |prover| audit(&parse(text), prover)).audit.unwrap();
        assert!(
            audit.confirmed > 0 && audit.unconfirmed.is_empty() && audit.disputed == 0,
            "{text}{audit:?}"
        );
    }
}

#[test]
fn a_quick_fix_adds_the_lemma_that_a_check_needs() {
    let heap = "\
def heap(b, m) = forall k in 2..m: b[k/2] >= b[k]
S: a[1..n] is allocated & n >= 1 & heap(a, n)
  top := a[1]; goto H
H: a[1..n] <= top
";
    let gauss = "S: n >= 0\n  s := n*(n+1); goto H\nH: s = 2*(sum k in 1..n: k)\n";
    for (text, at, line, lemma) in [
        (ODDS, "s := n", 1, "forall n: n >= 0 => n*n = odds(n)"),
        (heap, "top :=", 1, "forall a, n: heap(a, n) => a[1..n] <= a[1]"),
        (gauss, "s := n", 0, "forall n: n >= 0 => n*(n+1) = 2*(sum k in 1..n: k)"),
    ] {
        let action = offered(text, text.find(at).unwrap())
            .into_iter()
            .find(|it| it.title.starts_with("Add the lemma"));
        let mended = apply_edits(text, &action.unwrap_or_else(|| panic!("none for {text}")).edits);
        assert_eq!(mended.lines().nth(line), Some(&*format!("lemma {lemma}")));
        assert_eq!(analyse(&mended, &mut z3()).report.verdict, Verdict::Proved);
    }
}

#[test]
fn a_false_lemma_is_reported_once_however_many_procedures_there_are() {
    let text = "lemma forall n: n > 0\nproc p(x)\nS: true\n  goto H\nH: true\nproc q(x)\nS: true\n  goto H\nH: true\n";
    let codes: Vec<Code> = diagnostics(&analyse(text, &mut z3())).iter().map(|it| it.code).collect();
    assert_eq!(codes, [Code::FalseLemma]);
}
