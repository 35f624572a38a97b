//! Arrays of two dimensions, from the command line. What is proved of them is in `soundness.txt`.

use crate::support::{Scratch, liffig, run};

const PRODUCT: &str = include_str!("cases/matrix_product.liffig");

/// All that a command prints of this program.
fn output(command: &str, text: &str, arguments: &[&str]) -> String {
    let scratch = Scratch::new();
    let ran = run(liffig().arg(command).arg(scratch.file("matrix.liffig", text)).args(arguments));
    ran.stdout + &ran.stderr
}

#[track_caller]
fn assert_has(output: String, wanted: &str) {
    assert!(output.contains(wanted), "{wanted:?} is not in\n{output}");
}

#[test]
fn the_product_is_proved_and_its_slips_come_with_inputs() {
    assert_has(output("check", PRODUCT, &[]), "proved: 7 of 7 triples proved, terminates");
    let transposed = PRODUCT.replace("a[i][k]*b[k][j];", "a[i][k]*b[j][k];");
    assert_has(output("check", &transposed, &[]), "really fails here on the input");
}

#[test]
fn a_witness_is_a_list_of_rows_in_json() {
    let text = "S: a[1..2, 0..0] is allocated & a[1, 0] = 3 & a[2, 0] = 4\n  goto H\nH: a[1, 0] = a[2, 0]\n";
    let json: String = output("check", text, &["--format", "json"]).split_whitespace().collect();
    assert_has(json, r#""a":{"from":[1,0],"values":[[3],[4]]}"#);
}

#[test]
fn misuse_is_a_type_error() {
    for (formula, message) in [
        ("a[0] = 1", "Expected a row and a column, as `a` is a matrix of integers."),
        ("v[0, 0] = 1", "Expected one index, as `v` is an array of integers."),
        ("a[0][0][0] = 1", "one dimension or two"),
        ("a[0, 0.5] = 1", "Expected an integer"),
        ("a = v", "Cannot compare"),
        ("a[0..1, 0..1] = v[0..3]", "Cannot compare"),
        ("a[0..1, 0..1] is sorted", "this is a rectangle"),
        ("a is a permutation of a", "not of matrices"),
    ] {
        assert_has(output("check", &format!("var a: int[,]\nvar v: int[]\nH: {formula}\n"), &[]), message);
    }
    assert_has(output("check", "S: a[0, 0] = 0\n  swap(a, 0, 1); goto S\n", &[]), "one dimension");
}

#[test]
fn a_run_checks_the_shape_and_each_index() {
    let text = "def total(c, k) = k <= 0 ? 0 : total(c, k-1)+c[0, k-1]
S: a[0..m, 0..n) is allocated
  s := total(a, k); goto H
H: true
";
    for (arguments, wanted) in [
        (&["a=[[1,2],[3,4]]", "k=2"][..], "s = 3"),
        (&["a=[[1,2],[3,4]]", "k=3"], "`a[0, 2]`, an index out of range"),
        (&["a=[[1,2],[3]]", "k=0"], "not all of one length"),
        (&["a=[1,2]", "k=0"], "of type int[,]"),
        (&["a=[[1,2]]", "n=3", "k=0"], "given 2 columns"),
        (&["a=[[1,2]]", "m=3", "k=0"], "given 1 row,"),
    ] {
        assert_has(output("run", text, arguments), wanted);
    }
}

#[test]
fn a_callee_writes_to_its_callers_matrix() {
    let text = "S: a[0..1, 0..1] is allocated
  mark(a); goto H
H: a[0, 1] = 9
proc mark(b)
S: b[0..0, 0..1] is allocated
  b[0, 1] := 9; goto H
H: b[0, 1] = 9
";
    assert_has(output("run", text, &["a=[[1,2],[3,4]]"]), "a[0..1, 0..1] = [[1, 9], [3, 4]]");
}

#[test]
fn layout_and_conversion_keep_both_spellings() {
    let tidy =
        "var a: int[,]\nS: a[0..m, 0..n) is allocated & a[i, 0..n) = 0\n  a[i, j] := a[j][i]; goto S\n";
    assert_eq!(liffig_syntax::format(&tidy.replace(", ", " ,")), tidy);
    let triples = liffig_syntax::convert(PRODUCT, liffig_syntax::Layout::Triples).unwrap();
    assert_has(output("check", &triples, &[]), "proved: 7 of 7");
}
