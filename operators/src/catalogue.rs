//! Every built-in operator's name, group and meaning. The queries say where each one applies.

/// One kind of fault, the same in every language.
#[derive(Debug)]
pub struct Operator {
    pub name: &'static str,
    pub group: &'static str,
    /// Whether the default preset holds it.
    pub default: bool,
    /// Completes "No test noticed that ...".
    pub fault: &'static str,
    pub example: &'static str,
    /// Other tools' names for it.
    pub aliases: &'static [&'static str],
}

/// The operators of the `deadcode` preset.
pub const DEADCODE: [&str; 3] = ["statement", "definition", "scope"];

/// The built-in operator of this name.
pub fn named(name: &str) -> Option<&'static Operator> {
    CATALOGUE.iter().find(|operator| operator.name == name)
}

const fn usual(
    name: &'static str,
    group: &'static str,
    fault: &'static str,
    example: &'static str,
    aliases: &'static [&'static str],
) -> Operator {
    Operator { name, group, default: true, fault, example, aliases }
}

const fn extra(
    name: &'static str,
    group: &'static str,
    fault: &'static str,
    example: &'static str,
    aliases: &'static [&'static str],
) -> Operator {
    Operator { name, group, default: false, fault, example, aliases }
}

/// All built-in operators. Where two make the same edit, the earlier one keeps it.
#[rustfmt::skip]
pub const CATALOGUE: &[Operator] = &[
    usual("bug", "declared", "a declared bug was switched on",
        "ContraTest.bug(\"no lock\") → true", &["contra-testing"]),
    usual("arithmetic", "expressions", "an arithmetic operator was swapped",
        "a + b → a - b", &["bn", "oaan", "arithmetic-base", "MutateOperator"]),
    usual("relational", "expressions", "a comparison was moved or inverted",
        "a < b → a <= b", &["cp", "orrn", "conditionals-boundary", "conditionals-negation", "Comparison"]),
    usual("logical", "expressions", "a logical operator was swapped",
        "a and b → a or b", &["bl", "invert-logical", "MutateKeyword"]),
    usual("bitwise", "expressions", "a bitwise operator was swapped",
        "a & b → a | b", &["bc", "bs", "invert-bitwise"]),
    usual("compound-assign", "assignments", "a compound assignment was swapped",
        "x += y → x -= y", &["aa", "oaaa", "invert-assignments", "invert-bwassign"]),
    usual("plain-assign", "assignments", "a compound assignment became a plain one",
        "x += y → x = y", &["oeap", "remove-self-assignments", "AugAssignToAssign"]),
    usual("increment", "assignments", "an increment and a decrement were swapped",
        "i++ → i--", &["increment-decrement"]),
    usual("unary", "expressions", "a negation was removed or a sign swapped",
        "not a → a", &["invert-negatives", "RemoveUnaryOp"]),
    usual("membership", "expressions", "a membership or identity test was inverted",
        "a in b → a not in b", &["cn", "cs", "MutateContainment", "MutateIdentity"]),
    usual("boolean", "literals", "a truth value was swapped",
        "true → false", &["nc", "MutateKeyword"]),
    usual("condition", "control", "a condition was forced",
        "if a → if true", &["if", "ForceConditional", "guards"]),
    usual("number", "literals", "a number was changed",
        "7 → 8", &["crcr", "MutateNumber", "NumberReplacer"]),
    usual("string", "literals", "a string was changed",
        "\"a\" → \"XXaXX\"", &["MutateString"]),
    usual("slice", "expressions", "the bounds of a slice or range were changed",
        "s[a:b] → s[a:]", &["su", "MutateSlice"]),
    usual("return", "functions", "another value was returned",
        "return x → return None", &["MutateReturn"]),
    usual("statement", "removals", "a statement was deleted",
        "save(x) → pass", &["ssdl", "StatementDrop"]),
    usual("body", "functions", "a function's whole body was replaced",
        "{ ... } → { 0 }", &["FnValue"]),
    usual("loop-control", "control", "a break or continue was changed",
        "break → continue", &["sbrc", "scrb", "invert-loopctrl", "BreakToReturn"]),
    usual("loop-empty", "control", "a loop ran zero times",
        "for x in xs → for x in []", &["ZeroIteration", "ZeroIterationForLoop"]),
    usual("case", "control", "an arm of a match or switch was removed",
        "case 1: → case 1 if False:", &["MutateMatchCase", "match-arms"]),
    usual("method", "calls", "a call was swapped for its twin",
        "min(a, b) → max(a, b)", &["MutateStringMethod"]),
    usual("yield", "functions", "another value was yielded",
        "yield x → yield None", &["MutateYield"]),
    usual("exception", "control", "a handler caught more, or nothing",
        "except KeyError → except ()", &["MutateExceptionHandler", "ExceptionReplacer"]),
    usual("guard-drop", "removals", "a guard or clean-up was taken away",
        "with lock: → if True:", &["MutateContextManager"]),
    usual("decorator", "removals", "a decorator was removed",
        "@cache → (nothing)", &["RemoveDecorator"]),
    usual("field", "removals", "a field was left at its default",
        "S { a: 1, ..d } → S { ..d }", &["struct-fields"]),
    extra("operand-drop", "expressions", "an operand was dropped",
        "a + b → a", &["oodl"]),
    extra("negate-condition", "control", "a condition was negated",
        "if a → if not a", &["NegateCondition"]),
    extra("index", "expressions", "an index was moved",
        "s[i] → s[0]", &["ix"]),
    extra("constant-swap", "literals", "a constant became another of the same scope",
        "f(2, 7) → f(7, 7)", &["cccr"]),
    extra("constant-to-variable", "literals", "a constant became a variable",
        "n + 2 → n + n", &["ccsr"]),
    extra("interpolation", "literals", "an interpolated value was left out",
        "f\"a{b}\" → f\"a\"", &["MutateFString"]),
    extra("assign-value", "assignments", "nothing was assigned in place of a value",
        "x = f() → x = None", &["MutateAssignment"]),
    extra("loop-order", "control", "a loop ran in another order",
        "for x in xs → for x in reversed(xs)", &["MutateIterator"]),
    extra("argument", "calls", "an argument was emptied or left out",
        "f(a, b) → f(a)", &["MutateCallArgs"]),
    extra("argument-swap", "calls", "two arguments were swapped",
        "f(a, b) → f(b, a)", &["SwapArguments"]),
    extra("default-argument", "functions", "a default value was removed",
        "def f(a=1) → def f(a)", &["MutateDefaultArgument"]),
    extra("lambda", "functions", "a lambda's body was replaced",
        "lambda: x → lambda: None", &["MutateLambda"]),
    extra("scope", "removals", "a global or nonlocal declaration was removed",
        "global n → pass", &["MutateGlobal"]),
    extra("definition", "removals", "a definition was removed",
        "def f(): ... → pass", &["DefinitionDrop"]),
];
