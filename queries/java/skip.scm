; Code that is not worth mutating.

([(annotation) (annotation_type_declaration)] @skip (#set! rule "annotations"))
((_ (modifiers [(annotation name: (_) @_name) (marker_annotation name: (_) @_name)])) @skip
  (#match? @_name "Generated$") (#set! rule "generated"))
((_ (modifiers [(annotation name: (_) @_name) (marker_annotation name: (_) @_name)])) @skip
  (#match? @_name "DoNotMutate$") (#set! rule "DoNotMutate"))

((variable_declarator name: (_) @_name) @skip (#eq? @_name "serialVersionUID") (#set! rule "metadata"))

((method_invocation object: (_) @_object) @skip
  (#match? @_object "^(this\\.)?(?i:_?log(ger)?)$") (#set! rule "logging"))
((method_invocation name: (_) @_name) @skip (#eq? @_name "printStackTrace") (#set! rule "logging"))
((if_statement
  consequence: (block . (expression_statement (method_invocation object: (_) @_object)) .) !alternative) @skip
  (#match? @_object "^(this\\.)?(?i:_?log(ger)?)$") (#set! rule "logging"))

((object_creation_expression type: (_) @_type arguments: (argument_list (_) @skip))
  (#match? @_type "(Exception|Error)$") (#holds? @skip string_literal) (#set! rule "messages"))
((method_invocation name: (_) @_name arguments: (argument_list (_) (string_literal) @skip))
  (#match? @_name "^(requireNonNull|check(Argument|State|NotNull))$") (#set! rule "messages"))
; A check is given its argument's name only to say it.
((method_invocation name: (_) @_name
  arguments: (argument_list (identifier) @_value . (string_literal (string_fragment) @_word) @skip))
  (#eq? @_value @_word) (#not-match? @_name "(?i)equal|compare|contains|split|replace|With$") (#set! rule "messages"))
((class_declaration name: (_) @_class body: (class_body (method_declaration name: (_) @_name body: (_) @skip)))
  (#match? @_class "(Exception|Error)$") (#match? @_name "^(create|build|format|make)?[mM]essage$")
  (#set! rule "messages"))
((method_declaration name: (_) @_name parameters: (_) @_none body: (_) @skip)
  (#eq? @_name "toString") (#eq? @_none "()") (#set! rule "messages") (#set! operators "string"))
((class_declaration name: (_) @_name body: (_) @skip) (#match? @_name "(Exception|Error)$")
  (#set! rule "messages") (#set! operators "string"))
((method_invocation object: (_) @_object arguments: (_) @skip) (#eq? @_object "System.err")
  (#set! rule "messages") (#set! operators "string"))
((assert_statement ":" . (_) @skip) (#set! rule "messages"))

((assert_statement) @skip (#set! rule "asserts"))

((object_creation_expression type: (_) @_type arguments: (argument_list . (_) @skip))
  (#match? @_type "^(StringBuilder|StringBuffer|ByteArrayOutputStream|ArrayList|ArrayDeque|BitSet|(Linked|Concurrent)?Hash(Map|Set))\\b")
  (#kind? @skip decimal_integer_literal binary_expression) (#not-holds? @skip string_literal)
  (#set! rule "capacity"))
((method_invocation name: (_) @_name arguments: (argument_list (array_creation_expression) @skip))
  (#eq? @_name "toArray") (#set! rule "capacity"))
((method_invocation name: (_) @_name) @skip
  (#any-of? @_name "ensureCapacity" "trimToSize") (#set! rule "capacity"))
((method_invocation name: (_) @_name arguments: (_) @skip) (#eq? @_name "sleep") (#set! rule "sleeps"))

; Any mixture makes as good a hash as another.
((method_declaration name: (_) @_name body: (_) @skip) (#eq? @_name "hashCode")
  (#set! rule "equivalent") (#set! operators "number arithmetic bitwise statement"))
((binary_expression operator: ["*" "/"] @skip right: (_) @_one)
  (#any-of? @_one "1" "1L" "1.0") (#set! rule "equivalent") (#set! operators "arithmetic"))
((binary_expression operator: ["+" "-"] @skip right: (_) @_zero)
  (#eq? @_zero "0") (#set! rule "equivalent") (#set! operators "arithmetic"))
((binary_expression left: (_) @_length operator: ">" @skip right: (_) @_zero)
  (#match? @_length "\\.(length|length\\(\\)|size\\(\\))$") (#eq? @_zero "0")
  (#set! rule "equivalent") (#set! replacement "!="))
; Where one of two values is chosen by comparing them, it makes no difference which wins a tie.
([(if_statement
    condition: (parenthesized_expression (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b))
    consequence: (block . (expression_statement (assignment_expression left: (_) @_one operator: "=" right: (_) @_other)) .)
    !alternative)
  (ternary_expression
    condition: [(binary_expression left: (_) @_a operator: _ @skip right: (_) @_b)
      (parenthesized_expression (binary_expression left: (_) @_a operator: _ @skip right: (_) @_b))]
    consequence: (_) @_one alternative: (_) @_other)]
  (#same-pair? @_a @_b @_one @_other) (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; There is no tie where it has just been ruled out.
((if_statement
  condition: (parenthesized_expression (binary_expression left: (_) @_a operator: "!=" right: (_) @_b))
  consequence: (block . (return_statement [(binary_expression left: (_) @_one operator: _ @skip right: (_) @_other)
    (ternary_expression condition: (binary_expression left: (_) @_one operator: _ @skip right: (_) @_other))])))
  (#same-pair? @_a @_b @_one @_other) (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; Only the sign of a comparison's result counts.
((return_statement (ternary_expression consequence: (_) @skip alternative: (_) @skip) @_choice)
  (#match? @_choice "\\? *(1 *: *-1|-1 *: *1)$") (#set! rule "equivalent") (#set! operators "number"))
; Whether something is there does not depend on the end that the search starts from.
((binary_expression left: (method_invocation name: (_) @skip arguments: (argument_list . (_) .))) @_test
  (#any-of? @skip "indexOf" "lastIndexOf") (#match? @_test "([=!]=|>) *-1$|(<|>=) *0$") (#set! rule "equivalent"))
; A loop that only looks for something may as well look on.
((enhanced_for_statement body: (block . (if_statement consequence: (block .
  (expression_statement (assignment_expression right: [(true) (false)])) . (break_statement) @skip .) !alternative) .))
  (#set! rule "equivalent") (#set! operators "loop-control"))
; An object equals itself by the slow way too.
((if_statement condition: (parenthesized_expression (binary_expression) @skip) consequence: (_) @_then)
  (#match? @skip "^this == \\w+$|^\\w+ == this$") (#match? @_then "^\\{?\\s*return (true|0);")
  (#set! rule "equivalent") (#set! replacement "false"))

; What the author calls a fast path gives the slow one's answer.
([((line_comment) @_said . (if_statement condition: (parenthesized_expression (_) @skip)))
  (if_statement condition: (parenthesized_expression (_) @skip) consequence: (block . (line_comment) @_said))]
  (#match? @_said "(?i)fast.?path|optimi[sz]ation|short.?cut|quick\\b") (#set! rule "fast-paths") (#set! replacement "false"))

; A value that only stands for "none" may as well be another. A dropped sign is still tried.
([(variable_declarator value: (unary_expression (decimal_integer_literal) @skip))
  (assignment_expression operator: "=" right: (unary_expression (decimal_integer_literal) @skip))]
  (#eq? @skip "1") (#set! rule "sentinels"))
