; Code that is not worth mutating.

((function_declaration parameters: (_) @_parameters) @skip
  (#match? @_parameters "\\btesting\\.(T|B|F|TB)\\b") (#set! rule "tests"))

((import_declaration) @skip (#set! rule "imports"))
((field_declaration tag: (_) @skip) (#set! rule "annotations"))
((array_type length: (_) @skip) (#set! rule "annotations"))

((call_expression function: (_) @_name) @skip
  (#match? @_name "(?i)(^|\\.)(s?log|logger|klog|glog|logrus)\\.(print|debug|info|warn|error|trace)\\w*$")
  (#set! rule "logging"))
((if_statement !initializer
  consequence: (block (statement_list . (expression_statement (call_expression function: (_) @_name)) .))
  !alternative) @skip
  (#match? @_name "(?i)(^|\\.)(s?log|logger|klog|glog|logrus)\\.(print|debug|info|warn|error|trace)\\w*$")
  (#set! rule "logging"))

((call_expression function: (_) @_name arguments: (_) @skip)
  (#match? @_name "^(panic|errors\\.(New|Wrapf?|Errorf)|fmt\\.Errorf|log\\.(Fatal|Panic)\\w*)$|[fF]ailf$")
  (#set! rule "messages"))
([(short_var_declaration left: (_) @_name right: (_) @skip) (assignment_statement left: (_) @_name right: (_) @skip)]
  (#match? @_name "^(err)?([mM]sg|[mM]essage)$") (#set! rule "messages") (#set! operators "string"))
((method_declaration name: (_) @_name body: (_) @skip) (#eq? @_name "Error")
  (#set! rule "messages") (#set! operators "string"))
; A changed format would mostly be refused by `go vet`, or change only wording.
((call_expression function: (_) @_name arguments: (argument_list . (_) @_stream . (_) @skip))
  (#match? @_name "^fmt\\.Fprint") (#match? @_stream "Stderr$") (#set! rule "messages"))

; Go has no assert statement, but this is one.
((if_statement !initializer
  consequence: (block (statement_list . (expression_statement (call_expression function: (_) @_name)) .)) @_body
  !alternative) @skip
  (#eq? @_name "panic") (#match? @_body "(?i)(never|not|n't) happen|unreachable|impossible|internal error|\\bbug\\b")
  (#set! rule "asserts"))

((call_expression function: (_) @_name arguments: (argument_list . (slice_type) . (_) . (_) @skip))
  (#eq? @_name "make") (#set! rule "capacity"))
((call_expression function: (_) @_name arguments: (argument_list . (map_type) . (_) @skip))
  (#eq? @_name "make") (#set! rule "capacity"))
((call_expression function: (selector_expression field: (_) @_name)) @skip
  (#eq? @_name "Grow") (#set! rule "capacity"))
((call_expression function: (selector_expression) @_name) @skip (#match? @_name "[pP]ool\\.Put$") (#set! rule "capacity"))
((call_expression function: (_) @_name arguments: (_) @skip) (#eq? @_name "time.Sleep") (#set! rule "sleeps"))

; A bit size one higher reads the same numbers, or none at all.
((call_expression function: (_) @_name arguments: (argument_list (_) (int_literal) @skip .))
  (#match? @_name "^strconv\\.(Parse(Int|Uint|Float)|FormatFloat)$") (#set! rule "equivalent"))
; The value beside an error, or beside a false `ok`, is by convention not read.
((return_statement (expression_list (_) @skip (_) @_error .))
  (#returns? "\\berror\\)$") (#not-kind? @_error nil) (#match? @_error "^(err|Err|fmt\\.Errorf|errors\\.)")
  (#kind? @skip int_literal float_literal interpreted_string_literal false) (#set! rule "equivalent"))
((return_statement (expression_list . (_) @skip . (false) .))
  (#any-of? @skip "0" "\"\"") (#set! rule "equivalent"))
((binary_expression operator: ["*" "/"] @skip right: (_) @_one)
  (#eq? @_one "1") (#set! rule "equivalent") (#set! operators "arithmetic"))
((binary_expression operator: ["+" "-"] @skip right: (_) @_zero)
  (#eq? @_zero "0") (#set! rule "equivalent") (#set! operators "arithmetic"))
((binary_expression left: (call_expression function: (_) @_name) operator: ">" @skip right: (_) @_zero)
  (#eq? @_name "len") (#eq? @_zero "0") (#set! rule "equivalent") (#set! replacement "!="))
; A string that is used as a set of characters only gains a letter that no test has.
((call_expression function: (_) @_name arguments: (argument_list (_) . (interpreted_string_literal) @skip .))
  (#match? @_name "^(strings|bytes)\\.(Trim(Left|Right)?|(Contains|Index|LastIndex)Any)$") (#set! rule "equivalent"))
((const_spec name: (_) @_name value: (_) @skip)
  (#match? @_name "(Runes|Chars|[cC]utset)$") (#set! rule "equivalent") (#set! operators "string"))
((interpreted_string_literal) @skip (#match? @skip "0123456789|abcdefghij") (#set! rule "equivalent"))
; An empty slice reads as nil does.
((return_statement (expression_list (composite_literal type: (slice_type) body: (_) @_items) @skip))
  (#eq? @_items "{}") (#set! rule "equivalent") (#set! replacement "nil"))
((if_statement condition: (binary_expression left: (_) @_slice operator: "==" right: (nil))
  consequence: (block (statement_list . (assignment_statement left: (_) @_made right: (_) @_value) .)) !alternative) @skip
  (#eq? @_slice @_made) (#match? @_value "^make\\(\\[\\][^,]+, 0[,)]|^\\[\\][\\w.*]+\\{\\}$")
  (#set! rule "equivalent") (#set! operators "condition statement"))
; With no default, an empty case at the end does what no case does.
([(expression_switch_statement (expression_case) @skip @_last)
  (expression_switch_statement (expression_case) @skip . (comment)* . (expression_case) @_last)] @_switch
  (#last? @_last) (#not-holds? @skip statement_list) (#not-holds? @_last statement_list)
  (#not-holds? @_switch default_case) (#set! rule "equivalent"))
; A loop over nothing does nothing.
((statement_list
  (if_statement condition: (binary_expression left: [(call_expression arguments: (argument_list . (_) @_guarded .))
      (identifier) @_guarded (selector_expression) @_guarded] operator: "==") @skip
    consequence: (block (statement_list . (return_statement) @_return .)) !alternative)
  . (short_var_declaration)? . (for_statement (range_clause right: (_) @_items)) . (return_statement)? .)
  (#eq? @_guarded @_items) (#match? @skip "== nil$|^len\\(.*== 0$") (#match? @_return "^return( [a-z]\\w*)?$")
  (#not-returns? "error|bool") (#set! rule "equivalent") (#set! replacement "false && ({skip})"))
((if_statement condition: (binary_expression left: [(call_expression arguments: (argument_list . (_) @_guarded .))
    (identifier) @_guarded (selector_expression) @_guarded]) @skip
  consequence: (block (statement_list . (for_statement (range_clause right: (_) @_items)) .)) !alternative)
  (#eq? @_guarded @_items) (#match? @skip "!= nil$|^len\\(.*(>|!=) 0$")
  (#set! rule "equivalent") (#set! replacement "true || ({skip})"))
; Nor does splitting at, or replacing, what is not there.
((if_statement condition: (call_expression function: (_) @_search arguments: (argument_list . (_) @_text)) @skip
  consequence: (block (statement_list . (assignment_statement right: (expression_list
    (call_expression function: (_) @_change arguments: (argument_list . (_) @_changed)))))) !alternative)
  (#match? @_search "^(strings|bytes)\\.Contains") (#match? @_change "^(strings|bytes)\\.(Split|Replace)")
  (#eq? @_text @_changed) (#set! rule "equivalent") (#set! replacement "true || ({skip})"))
; A check that is spared an empty text seldom objects to one.
((if_statement condition: (binary_expression left: [(call_expression arguments: (argument_list . (_) @_text .))
    (identifier) @_text (selector_expression) @_text]) @skip
  consequence: (block (statement_list . (if_statement initializer: (_ right: (expression_list .
    (call_expression function: (_) @_check arguments: (argument_list . (_) @_checked .)) .))) .)) !alternative)
  (#match? @skip "!= \"\"$|^len\\(.*(>|!=) 0$") (#eq? @_text @_checked) (#match? @_check "(?i)valid|check")
  (#set! rule "equivalent") (#set! replacement "true || ({skip})"))
; Where one of two values is chosen by comparing them, it makes no difference which wins a tie.
([(if_statement
    condition: (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b)
    consequence: (block (statement_list . (assignment_statement left: (_) @_one operator: "=" right: (_) @_other) .)) !alternative)
  (if_statement
    condition: (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b)
    consequence: (block (statement_list . (assignment_statement left: (_) @_one operator: "=" right: (_) @_other) .))
    alternative: (if_statement !alternative))
  (statement_list
    (if_statement
      condition: (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b)
      consequence: (block (statement_list . (return_statement (_) @_one) .)) !alternative)
    . (return_statement (_) @_other))]
  (#same-pair? @_a @_b @_one @_other) (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
((statement_list
  (short_var_declaration left: (_) @_chosen right: (_) @_one)
  . (if_statement
    condition: (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b)
    consequence: (block (statement_list . (assignment_statement left: (_) @_changed operator: "=" right: (_) @_other) .)) !alternative))
  (#eq? @_chosen @_changed) (#same-pair? @_a @_b @_one @_other)
  (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; There is no tie where it has just been ruled out.
([(if_statement
    condition: (binary_expression left: (_) @_a operator: "!=" right: (_) @_b)
    consequence: (block (statement_list . [
      (return_statement (expression_list (binary_expression left: (_) @_one operator: _ @skip right: (_) @_other)))
      (if_statement condition: (binary_expression left: (_) @_one operator: _ @skip right: (_) @_other))])))
  (if_statement
    condition: (binary_expression left: (_) @_a operator: "==" right: (_) @_b)
    alternative: (if_statement condition: (binary_expression left: (_) @_one operator: _ @skip right: (_) @_other)))
  (function_declaration body: (block (statement_list
    . (if_statement condition: (binary_expression left: (identifier) @_a operator: "==" right: (identifier) @_b)
      consequence: (block (statement_list . (return_statement) .)))
    (if_statement [condition: (binary_expression left: (_) @_one operator: _ @skip right: (_) @_other)
      consequence: (block (statement_list
        . (if_statement condition: (binary_expression left: (_) @_one operator: _ @skip right: (_) @_other))))]))))]
  (#same-pair? @_a @_b @_one @_other) (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; Whether something is there does not depend on the end that the search starts from.
((binary_expression left: (call_expression function: (selector_expression field: (_) @skip))) @_test
  (#match? @skip "^(Last)?Index(Byte)?$") (#match? @_test "([=!]=|>) *-1$|(<|>=) *0$") (#set! rule "equivalent"))
; A loop that only looks for something may as well look on.
((for_statement (range_clause) body: (block (statement_list . (if_statement consequence: (block (statement_list .
  (assignment_statement right: (expression_list . [(true) (false)] .)) . (break_statement) @skip .)) !alternative) .)))
  (#set! rule "equivalent") (#set! operators "loop-control"))
; Every negative count or precision means "as many as needed".
((call_expression function: (_) @_name arguments: (argument_list (unary_expression operator: "-" operand: (int_literal) @skip)))
  (#match? @_name "^(strings|bytes)\\.(Replace|Split(After)?N)$|^strconv\\.(Format|Append)Float$|\\.FindAll\\w*$")
  (#set! rule "equivalent"))

; What the author calls a fast path gives the slow one's answer.
([((comment) @_said . (if_statement condition: (_) @skip))
  ((comment) @_said . (statement_list . (if_statement condition: (_) @skip)))
  (if_statement condition: (_) @skip consequence: (block . (comment) @_said))]
  (#match? @_said "(?i)fast.?path|optimi[sz]ation|short.?cut|quick\\b") (#set! rule "fast-paths") (#set! replacement "false && ({skip})"))

; A value that only stands for "none" may as well be another. A dropped sign is still tried.
([(var_spec value: (expression_list (unary_expression (int_literal) @skip)))
  (short_var_declaration right: (expression_list (unary_expression (int_literal) @skip)))
  (assignment_statement operator: "=" right: (expression_list (unary_expression (int_literal) @skip)))]
  (#eq? @skip "1") (#set! rule "sentinels"))
