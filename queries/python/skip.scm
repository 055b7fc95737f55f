; Code that is not worth mutating.

((expression_statement [(string) (concatenated_string)]) @skip (#set! rule "docstrings"))
((assignment left: (attribute attribute: (_) @_name) right: [(string) (concatenated_string)]) @skip
  (#eq? @_name "__doc__") (#set! rule "docstrings"))

((type) @skip (#set! rule "annotations"))
((call function: (_) @_name arguments: (argument_list . (_) @skip))
  (#match? @_name "^(\\w+\\.)?(cast|TypeVar|NewType|ParamSpec|TypeVarTuple|namedtuple)$")
  (#set! rule "annotations"))
((decorated_definition (decorator) @_name) @skip
  (#match? @_name "^@(\\w+\\.)?overload$") (#set! rule "annotations"))
((decorator) @skip
  (#match? @skip "^@(\\w+\\.)?(override|final|no_type_check|abstractmethod)$") (#set! rule "annotations"))

((try_statement body: (block . [(import_statement) (import_from_statement)])) @skip
  (#not-inside? @skip function_definition) (#set! rule "imports"))

((assignment left: (identifier) @_name) @skip
  (#match? @_name "^__(version|version_info|all|author|email|license|copyright|credits|maintainer|status|title|url|slots|docformat)__$")
  (#set! rule "metadata"))

((if_statement condition: (_) @_test) @skip
  (#match? @_test "^__name__ *== *['\"]__main__['\"]$") (#set! rule "main-guard"))
((if_statement "if" @skip condition: (_) @_test consequence: (_) @skip)
  (#match? @_test "^(\\w+\\.)?TYPE_CHECKING$") (#set! rule "type-checking"))
((if_statement condition: (_) @skip)
  (#match? @skip "^sys\\.(version_info|platform)") (#set! rule "platform"))
((assignment right: (_) @skip)
  (#match? @skip "^\\(?sys\\.(version_info|platform)") (#set! rule "platform"))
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
  (#match? @_name "(Error|Exception|Warning|^warnings\\.warn|^warn)$")
  (#set! rule "messages") (#set! operators "string interpolation"))
((assignment left: (identifier) @_name right: (_) @skip)
  (#match? @_name "^(err(or)?_?)?(msg|message)$") (#set! rule "messages") (#set! operators "string interpolation"))
((keyword_argument name: (_) @_name value: (_) @skip)
  (#any-of? @_name "help" "description" "metavar" "epilog" "stacklevel" "doc") (#set! rule "messages"))
((assert_statement . (_) . (_) @skip) (#set! rule "messages"))

((assert_statement) @skip (#set! rule "asserts"))

((call function: (_) @_name arguments: (_) @skip)
  (#match? @_name "(^|\\.)sleep$") (#set! rule "sleeps"))
((keyword_argument name: (_) @_name value: (_) @skip)
  (#any-of? @_name "maxsize" "buffering" "bufsize" "chunksize" "chunk_size") (#set! rule "capacity"))

((binary_operator operator: ["*" "**"] @skip right: (integer) @_one)
  (#eq? @_one "1") (#set! rule "equivalent") (#set! operators "arithmetic"))
((binary_operator operator: ["+" "-"] @skip right: (integer) @_zero)
  (#eq? @_zero "0") (#set! rule "equivalent") (#set! operators "arithmetic"))
((comparison_operator . (call function: (_) @_name) operators: ">" @skip . (integer) @_zero)
  (#eq? @_name "len") (#eq? @_zero "0") (#set! rule "equivalent") (#set! replacement "!="))
; In `if a > b: b = a`, it makes no difference what happens when the two are equal.
((if_statement
  condition: (comparison_operator . (_) @_a operators: ">" @skip . (_) @_b)
  consequence: (block . (expression_statement (assignment left: (_) @_to right: (_) @_from)) .))
  (#eq? @_b @_to) (#eq? @_a @_from) (#set! rule "equivalent") (#set! replacement ">="))
; A string that is used as a set of characters only gains a letter that no test has.
((call function: (attribute attribute: (_) @_name) arguments: (argument_list . (string) @skip .))
  (#any-of? @_name "strip" "lstrip" "rstrip") (#set! rule "equivalent"))
((comparison_operator operators: ["in" "not in"] . (string) @skip) (#set! rule "equivalent"))
; Filling a cache every time gives the same value, and a stand-in ignores its arguments.
((if_statement
  condition: (comparison_operator . (attribute) @_cache operators: "is" . (none)) @skip
  consequence: (block (expression_statement (assignment left: (_) @_filled)) .))
  (#eq? @_cache @_filled) (#set! rule "equivalent") (#set! replacement "True"))
((lambda parameters: (lambda_parameters (default_parameter value: (_) @skip)) body: (none))
  (#set! rule "equivalent"))
; A loop over nothing does nothing.
((if_statement condition: (_) @skip consequence: (block . (for_statement right: (_) @_items) .) !alternative)
  (#eq? @skip @_items) (#set! rule "equivalent") (#set! replacement "True"))
