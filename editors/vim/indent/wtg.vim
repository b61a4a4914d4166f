" Indents as `wtgc fmt` does: a level for each block, one for a clause on its own line, two for the rest of a clause.
if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=WtgIndent(v:lnum)
setlocal indentkeys=0},0],0),!^F,o,O,0=&&,0=\|\|
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

if exists('*WtgIndent')
  finish
endif

let s:clause = '\<\%(urgent\|committed\|rate\|invariant\|final\|by\|when\|sync\|reset\|set\|weight\)\>'

function! s:InComment(line, column) abort
  return synIDattr(synID(a:line, a:column, 1), 'name') =~# 'wtgComment\|wtgTodo'
endfunction

" A line without its comments and outer blanks.
function! s:Code(line) abort
  let text = substitute(getline(a:line), '/\*.\{-}\*/\|//.*\|/\*.*', '', 'g')
  if text =~# '\*/'
    return trim(substitute(text, '.*\*/', '', ''))
  endif
  return s:InComment(a:line, max([1, strlen(getline(a:line))])) && getline(a:line) ==# text ? '' : trim(text)
endfunction

function! s:PreviousCode(line) abort
  let line = prevnonblank(a:line - 1)
  while line > 0 && s:Code(line) ==# ''
    let line = prevnonblank(line - 1)
  endwhile
  return line
endfunction

" The first line of the item that `line` belongs to.
function! s:ItemStart(line) abort
  let start = a:line
  while 1
    let previous = s:PreviousCode(start)
    if previous == 0 || s:Code(previous) =~# '[;{}]$'
      return start
    endif
    let start = previous
  endwhile
endfunction

function! WtgIndent(line) abort
  if getline(a:line) !~# '^\s*/[/*]' && s:InComment(a:line, 1)
    return -1
  endif
  let previous = s:PreviousCode(a:line)
  if previous == 0
    return 0
  endif
  let start = s:ItemStart(previous)
  let [before, here] = [s:Code(previous), s:Code(a:line)]
  " The members of an enum end with no `;`.
  if s:Code(max([1, s:PreviousCode(start)])) =~# '^enum\>.*{$' && before !~# '}$'
    return indent(start) - shiftwidth() * (here =~# '^}')
  endif
  if before =~# '}$' && s:Code(max([1, s:PreviousCode(start)])) =~# '^enum\>.*{$'
    return indent(s:PreviousCode(start))
  endif
  if before =~# '[;{}]$'
    return max([0, indent(start) + shiftwidth() * ((before =~# '{$') - (here =~# '^}'))])
  endif

  call cursor(a:line, 1)
  let opening = searchpair('[[(]', '', '[])]', 'bnW', 's:InComment(line("."), col("."))', start)
  if opening > 0
    return indent(opening) + (here =~# '^[])]' ? 0 : shiftwidth())
  endif
  let clauses = filter(range(start + 1, previous), 's:Code(v:val) =~# "^" . s:clause')
  let continues_clause = !empty(clauses) && here !=# '' && here !~# '^' . s:clause
  return indent(start) + shiftwidth() * (1 + continues_clause)
endfunction
