" Highlighting for models of weighted timed games.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax keyword wtgDeclaration clock const var let fn
syntax keyword wtgDeclaration automaton enum nextgroup=wtgTypeName skipwhite
syntax keyword wtgDeclaration target initial nextgroup=wtgLocation skipwhite
syntax keyword wtgClause urgent rate invariant final when sync reset set weight
syntax keyword wtgRepeat for in
syntax keyword wtgConditional if then else
syntax keyword wtgType bool
syntax keyword wtgBoolean true false
syntax keyword wtgInfinity inf
syntax keyword wtgReserved import
syntax keyword wtgTodo TODO FIXME contained

" Of two matches that start in one column, the later rule wins.
syntax match wtgInfinity /∞/
syntax match wtgNumber /\<\d\+\%(\.\d\+\)\=\%([eE][+-]\=\d\+\)\=/
syntax match wtgOperator /[-+*\/%<>=!?≤≥≠∧∨¬−]\|&&\|||\|\.\./
syntax match wtgArrow /->\|→/ nextgroup=wtgLocation skipwhite
syntax match wtgLocation /\K\k*/ contained
syntax match wtgTypeName /\K\k*/ contained
syntax match wtgLocation /\<\K\k*\ze\%(\s*\[\%([^][]\|\[[^][]*\]\)*\]\)*\s*\%(->\|→\)/
syntax match wtgLabel /\<\K\k*\ze\%(\s*\[[^;:]*\]\)\=\s*:\s*\K\k*\%(\s*\[[^;:]*\]\)\=\s*\%(->\|→\)/

" These are functions only before a bracket: `min` also opens a location, and `floor` may name a variable.
syntax match wtgDeclaration /\<\%(min\|max\)\>/ nextgroup=wtgLocation skipwhite
syntax match wtgFunction /\<\%(min\|max\|abs\|floor\|ceil\|sum\|forall\|exists\|len\)\ze\s*(/

" These are keywords only where a clause can start, and names anywhere else.
syntax match wtgClause /\<by\s\+\%(min\|max\)\>/
syntax match wtgClause /\%(\%(\<\%(min\|max\|sync\)\s\+\k\+\|\<urgent\|\<\%(rate\|invariant\)\s[^;]*\%(\k\|)\)\%(\<\%(if\|then\|else\)\)\@4<!\|\]\)\s\+\|^\s\+\)\@200<=\%(committed\|broadcast\)\ze\s*\%(;\|$\|\<\%(urgent\|rate\|invariant\)\>\)/

syntax match wtgComment +//.*+ contains=wtgTodo,@Spell
syntax region wtgComment start=+/\*+ end=+\*/+ contains=wtgTodo,@Spell
syntax sync ccomment wtgComment minlines=100

highlight default link wtgDeclaration Keyword
highlight default link wtgClause Statement
highlight default link wtgRepeat Repeat
highlight default link wtgConditional Conditional
highlight default link wtgType Type
highlight default link wtgBoolean Boolean
highlight default link wtgInfinity Constant
highlight default link wtgReserved Error
highlight default link wtgTodo Todo
highlight default link wtgNumber Number
highlight default link wtgOperator Operator
highlight default link wtgArrow Operator
highlight default link wtgLocation Type
highlight default link wtgTypeName Structure
highlight default link wtgLabel Identifier
highlight default link wtgFunction Function
highlight default link wtgComment Comment

let b:current_syntax = 'wtg'
