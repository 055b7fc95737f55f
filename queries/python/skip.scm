; Code that is not worth mutating.

((expression_statement [(string) (concatenated_string)]) @skip (#set! rule "docstrings"))
((assignment left: (attribute attribute: (_) @_name)) @skip (#eq? @_name "__doc__") (#set! rule "docstrings"))
((function_definition name: (_) @_name) @skip (#eq? @_name "__doc__") (#set! rule "docstrings"))

((type) @skip (#set! rule "annotations"))
((call function: (_) @_name arguments: (argument_list . (_) @skip))
  (#match? @_name "^(\\w+\\.)?(cast|TypeVar|NewType|ParamSpec|TypeVarTuple|namedtuple)$")
  (#set! rule "annotations"))
((subscript value: (_) @_name) @skip (#match? @_name "^(\\w+\\.)?Literal$") (#set! rule "annotations"))
((decorated_definition (decorator) @_name) @skip
  (#match? @_name "^@(\\w+\\.)?overload$") (#set! rule "annotations"))
((decorator) @skip
  (#match? @skip "^@(\\w+\\.)?(override|final|no_type_check|abstractmethod)$") (#set! rule "annotations"))

((try_statement body: (block . [(import_statement) (import_from_statement)])) @skip
  (#not-inside? @skip function_definition) (#set! rule "imports"))

([(assignment left: (identifier) @_name) (augmented_assignment left: (identifier) @_name)] @skip
  (#match? @_name "^__(version|version_info|all|(author|maintainer)(_email)?|email|license|copyright|credits|description|summary|status|title|url|slots|lazy_modules|docformat)__$")
  (#set! rule "metadata"))

((if_statement condition: (_) @_test) @skip
  (#match? @_test "^__name__ *== *['\"]__main__['\"]$") (#set! rule "main-guard"))
((if_statement "if" @skip condition: (_) @_test consequence: (_) @skip)
  (#match? @_test "^(\\w+\\.)?TYPE_CHECKING$") (#set! rule "type-checking"))
((assignment left: (identifier) @_name) @skip (#eq? @_name "TYPE_CHECKING") (#set! rule "type-checking"))
([(if_statement condition: (_) @skip) (elif_clause condition: (_) @skip) (assignment right: (_) @skip)]
  (#match? @skip "^\\(?(not )?(sys\\.(version_info|platform|implementation)|os\\.name\\b|platform\\.(system|python_implementation)\\(|hasattr\\((sys|os), |_?(IS_)?(PYPY|PY[23]\\d*|WINDOWS)$)")
  (#set! rule "platform"))
; The author has said that no test is meant to run this block.
([(if_statement "if" @skip ":" . (comment) @_mark consequence: (_) @skip)
  (elif_clause ":" . (comment) @_mark) @skip (except_clause ":" . (comment) @_mark) @skip
  (else_clause ":" . (comment) @_mark) @skip (function_definition ":" . (comment) @_mark) @skip]
  (#match? @_mark "(?i)pragma:? *no *cover") (#set! rule "no-cover"))
((module (delete_statement (identifier)) @skip) (#set! rule "imports"))

((call function: (_) @_name) @skip
  (#match? @_name "(?i)(^|[._])(log|logger|logging)\\.(debug|info|warning|warn|error|exception|critical|log|getLogger)$")
  (#set! rule "logging"))
((if_statement consequence: (block . (expression_statement (call function: (_) @_name)) .) !alternative) @skip
  (#match? @_name "(?i)(^|[._])(log|logger|logging)\\.(debug|info|warning|warn|error|exception|critical|log)$")
  (#set! rule "logging"))

((raise_statement (call arguments: (argument_list (_) @skip)))
  (#holds? @skip string) (#set! rule "messages"))
((call function: (_) @_name arguments: (_) @skip)
  (#match? @_name "(Error|Exception|Warning|^warnings\\.warn|^warn|\\bdeprecated?|^(err(or)?_?)?(msg|message)_(list|parts)\\.append)$")
  (#set! rule "messages") (#set! operators "string interpolation"))
((assignment left: (identifier) @_name right: (_) @skip)
  (#match? @_name "^(err(or)?_?)?(msg|message)$") (#set! rule "messages") (#set! operators "string interpolation"))
((keyword_argument name: (_) @_name value: (_) @skip)
  (#any-of? @_name "help" "description" "metavar" "epilog" "stacklevel" "doc") (#set! rule "messages"))
((function_definition name: (_) @_name body: (_) @skip) (#eq? @_name "__repr__")
  (#set! rule "messages") (#set! operators "string interpolation"))
((assert_statement . (_) . (_) @skip) (#set! rule "messages"))

((assert_statement) @skip (#set! rule "asserts"))
; A function that only asserts is a test or its helper, wherever it lives.
((function_definition name: (_) @_name) @skip
  (#match? @_name "^_?(test|check|assert)_") (#holds? @skip assert_statement)
  (#not-holds? @skip return_statement raise_statement yield) (#set! rule "asserts"))

((call function: (_) @_name arguments: (_) @skip)
  (#match? @_name "(^|\\.)sleep$") (#set! rule "sleeps"))
([(keyword_argument name: (_) @_name value: (_) @skip) (default_parameter name: (_) @_name value: (_) @skip)
  (typed_default_parameter name: (_) @_name value: (_) @skip)]
  (#any-of? @_name "maxsize" "buffering" "bufsize" "chunksize" "chunk_size")
  (#set! rule "capacity"))

((binary_operator operator: ["*" "**"] @skip right: (integer) @_one)
  (#eq? @_one "1") (#set! rule "equivalent") (#set! operators "arithmetic"))
((binary_operator operator: ["+" "-"] @skip right: (integer) @_zero)
  (#eq? @_zero "0") (#set! rule "equivalent") (#set! operators "arithmetic"))
((comparison_operator . (call function: (_) @_name) operators: ">" @skip . (integer) @_zero)
  (#eq? @_name "len") (#eq? @_zero "0") (#set! rule "equivalent") (#set! replacement "!="))
; Where one of two values is chosen by comparing them, it makes no difference which wins a tie.
([(if_statement
    condition: (comparison_operator . (_) @_a operators: _ @skip . (_) @_b .)
    consequence: (block . (expression_statement (assignment left: (_) @_one right: (_) @_other)) .) !alternative)
  (conditional_expression . (_) @_one . (comparison_operator . (_) @_a operators: _ @skip . (_) @_b .) . (_) @_other)]
  (#same-pair? @_a @_b @_one @_other) (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; There is no tie where it has just been ruled out.
((if_statement
  condition: (comparison_operator . (_) @_a operators: "!=" . (_) @_b .)
  consequence: (block . (return_statement (comparison_operator . (_) @_one operators: _ @skip . (_) @_other .))))
  (#same-pair? @_a @_b @_one @_other) (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; Nor does a clock or a random number ever tie.
([(comparison_operator . (call function: (_) @_name arguments: (_) @_none) operators: _ @skip)
  (comparison_operator operators: _ @skip . (call function: (_) @_name arguments: (_) @_none))]
  (#match? @_name "(^|\\.)(random|time|monotonic|perf_counter|now|utcnow)$") (#eq? @_none "()")
  (#set! rule "equivalent") (#set! replacement "{skip|boundary}"))
; Any mixture makes as good a hash as another.
((function_definition name: (_) @_name body: (_) @skip) (#eq? @_name "__hash__")
  (#set! rule "equivalent") (#set! operators "number arithmetic bitwise string"))
; A string that is used as a set of characters only gains a letter that no test has.
((call function: (attribute attribute: (_) @_name) arguments: (argument_list . (string) @skip .))
  (#any-of? @_name "strip" "lstrip" "rstrip") (#set! rule "equivalent"))
((comparison_operator operators: ["in" "not in"] . (string) @skip) (#set! rule "equivalent"))
((call function: (identifier) @_name arguments: (argument_list . (string) @skip .))
  (#any-of? @_name "set" "frozenset" "list") (#set! rule "equivalent"))
((string) @skip (#match? @skip "0123456789|abcdefghij") (#set! rule "equivalent"))
((for_in_clause right: (string) @skip) (#set! rule "equivalent") (#set! operators "string"))
; Filling a cache every time gives the same value, and a stand-in ignores its arguments.
((if_statement
  condition: (comparison_operator . (attribute) @_cache operators: "is" . (none)) @skip
  consequence: (block [(expression_statement (assignment left: (_) @_filled))
    (try_statement body: (block (expression_statement (assignment left: (_) @_filled))))]) !alternative)
  (#match? @_cache "\\._") (#eq? @_cache @_filled) (#set! rule "equivalent") (#set! replacement "True"))
((lambda parameters: (lambda_parameters (default_parameter value: (_) @skip)) body: (none))
  (#set! rule "equivalent"))
; Whether something is there does not depend on the end that the search starts from.
((comparison_operator . (call function: (attribute attribute: (_) @skip))) @_test
  (#any-of? @skip "find" "rfind") (#match? @_test "([=!]=|>) *-1$|(<|>=) *0$") (#set! rule "equivalent"))
; A loop that only looks for something may as well look on.
((for_statement body: (block . (if_statement consequence: (block .
  (expression_statement (assignment right: [(true) (false)])) . (break_statement) @skip .) !alternative) .) !alternative)
  (#set! rule "equivalent") (#set! operators "loop-control"))
; Padding to a length adds nothing where that length is just met.
((if_statement condition: (comparison_operator . (call) @_length operators: "<" @skip . (_) @_wanted .)
  consequence: (block . (_) @_padding) !alternative)
  (#match? @_length "^len\\(") (#match? @_padding "\\* \\([^()]+ - len\\(|- len\\(\\w+\\)\\) \\*")
  (#shares-word? @_wanted @_padding) (#set! rule "equivalent") (#set! replacement "<="))
; Padding that is cut off again may as well be longer.
((subscript value: (call function: (attribute attribute: (_) @_name) arguments: (argument_list . (integer) @skip))
  subscript: (slice . ":" . (integer) @_width .))
  (#eq? @_name "ljust") (#eq? @skip @_width) (#set! rule "equivalent"))
; Going through nothing, or adding it, does nothing.
((if_statement condition: (_) @skip consequence: [
  (block . (for_statement right: (_) @_items) .)
  (block . (for_statement right: (call function: (attribute attribute: (_) @_use) arguments: (argument_list (_) @_items .))) .)
  (block . (expression_statement (call function: (attribute attribute: (_) @_use) arguments: (argument_list . (_) @_items .))) .)
  (block . (expression_statement (assignment left: (_) @_name right: (call function: (_) @_use
    arguments: (argument_list . (_) @_items . (dictionary_splat (_) @_copied) .)))) .)
  (block . (expression_statement (assignment left: (_) @_name right: (call function: (_) @_use
    arguments: (argument_list . (_) @_copied .)))) . (for_statement right: (_) @_items) .)] !alternative)
  (#eq? @skip @_items) (#eq? @_name @_copied) (#any-of? @_use "dict" "list" "set" "update" "extend" "findall" "finditer")
  (#set! rule "equivalent") (#set! replacement "True"))
((if_statement condition: (identifier) @skip !alternative)
  (#any-of? @skip "args" "kwargs" "kwds") (#set! rule "equivalent") (#set! replacement "True"))

; What the author calls a fast path gives the slow one's answer.
([((comment) @_said . (if_statement condition: (_) @skip))
  (if_statement condition: (_) @skip (comment) @_said)
  (if_statement condition: (_) @skip consequence: (block . (_) . (comment) @_said .))]
  (#match? @_said "(?i)fast.?path|optimi[sz]ation|short.?cut|quick\\b") (#set! rule "fast-paths") (#set! replacement "False"))
; So does an early answer for one exact built-in type, or from a length that is already known.
((if_statement condition: (_) @skip consequence: (block . (return_statement) .) !alternative)
  (#match? @skip "^type\\(\\w+\\) is [a-z]+$|^hasattr\\(\\w+, .__len__.\\)$")
  (#set! rule "fast-paths") (#set! replacement "False"))
; A ratio of two sizes that picks one of two ways is a matter of tuning.
((if_statement condition: (_) @skip alternative: (else_clause))
  (#match? @skip "^len\\([\\w.]+\\) [<>]=? len\\([\\w.]+\\) [*/] \\d*\\.\\d+$") (#set! rule "fast-paths"))

; A value that only stands for "none" may as well be another. A dropped sign is still tried.
([(default_parameter value: (unary_operator (integer) @skip)) (typed_default_parameter value: (unary_operator (integer) @skip))
  (assignment right: (unary_operator (integer) @skip))]
  (#eq? @skip "1") (#set! rule "sentinels"))
((assignment left: (identifier) @_name right: (string) @skip)
  (#match? @_name "(?i)(^|_)(sentinel|missing|unset|no_default)_*$") (#set! rule "sentinels"))
