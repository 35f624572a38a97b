; Later patterns win.

(identifier) @variable

(result_parameter) @variable.parameter
(result_parameter (identifier) @variable.parameter)
(parameters (identifier) @variable.parameter)
(parameters (whole_array (identifier) @variable.parameter))
(quantified binder: (identifier) @variable.parameter)
(declaration "const" name: (identifier) @constant)
(type (identifier) @type.builtin)

(definition name: (identifier) @function)
(call function: (identifier) @function.call)
((call function: (identifier) @function.builtin)
  (#any-of? @function.builtin "even" "odd" "abs" "min" "max"))

(label) @label

; A capitalised name that is used as a formula is a label.
([
  (block assertion: (identifier) @label)
  (conjunction (identifier) @label)
  (disjunction (identifier) @label)
  (negation (identifier) @label)
]
  (#match? @label "^[A-Z]"))

(number) @number
(boolean) @boolean
[(prose) (quotation)] @string
(hole) @comment.todo
(heading) @markup.heading
[(comment) (remark)] @comment

["if" "fi"] @keyword.conditional
(return) @keyword.return
"def" @keyword.function
["goto" "axiom" "var" "const" "decreases" "print" "swap" (skip)] @keyword
["and" "or" "not" "mod" "in" "∈" "forall" "exists" "∀" "∃" (phrase)] @keyword.operator

(binary operator: _ @operator (#not-eq? @operator "mod"))
(comparison operator: _ @operator)
(assignment operator: _ @operator)
(step operator: _ @operator)
(minus ["-" "−" "–"] @operator)
(definition ["=" ":=" "=="] @operator)
["&" "&&" "∧" "|" "||" "∨" "!" "¬" ".."] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":"] @punctuation.delimiter

(conditional ["?" ":"] @keyword.conditional.ternary)
(selection ["|" "[]" "▯"] @keyword.conditional)
"->" @keyword.conditional
