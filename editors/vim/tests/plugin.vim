" Checks the plugin in a headless Vim or Neovim, from the root of the repository, with wtgc on the PATH:
"   nvim --headless --clean -n -S editors/vim/tests/plugin.vim
set encoding=utf-8 nomore
scriptencoding utf-8
let &runtimepath = expand('<sfile>:p:h:h') . ',' . &runtimepath
filetype off
filetype plugin indent on
syntax enable

function! s:Open(lines) abort
  let file = tempname() . ' model.wtg'
  call writefile(a:lines, file)
  execute 'silent edit!' fnameescape(file)
endfunction

" Each pair is a piece of `line`, looked for from left to right, and its group.
function! s:AssertGroups(line, pairs) abort
  call s:Open([a:line])
  let from = 0
  for [text, group] in a:pairs
    let at = stridx(a:line, text, from)
    let from = at + strlen(text)
    call assert_equal(group, synIDattr(synID(1, at + 1, 1), 'name'), text . ' in ' . a:line)
  endfor
endfunction

function! s:FileType() abort
  call s:Open([])
  call assert_equal(['wtg', '// %s'], [&filetype, &commentstring])
endfunction

function! s:Highlighting() abort
  call s:AssertGroups('clock x1 <= 0.5; // min', [
        \ ['clock', 'wtgDeclaration'], ['1', ''], ['<=', 'wtgOperator'], ['.5', 'wtgNumber'], ['min', 'wtgComment']])
  call s:AssertGroups('min café /* when */ rate min(floor(1), floor);', [
        \ ['min', 'wtgDeclaration'], ['é', 'wtgLocation'], ['when', 'wtgComment'], ['rate', 'wtgClause'],
        \ ['min', 'wtgFunction'], ['floor', 'wtgFunction'], ['floor', '']])
  call s:AssertGroups('go[i]: a[n[i]] -> b when true;', [
        \ ['go', 'wtgLabel'], ['a', 'wtgLocation'], ['n', ''], ['->', 'wtgArrow'], ['b', 'wtgLocation'],
        \ ['when', 'wtgClause'], ['true', 'wtgBoolean']])
  call s:AssertGroups('for i in 0..3 { target t final if x ≤ 1 then inf else 0; }', [
        \ ['for', 'wtgRepeat'], ['..', 'wtgOperator'], ['3', 'wtgNumber'], ['if', 'wtgConditional'],
        \ ['≤', 'wtgOperator'], ['inf', 'wtgInfinity']])
  call s:AssertGroups('var minimum: bool; import', [['minimum', ''], ['bool', 'wtgType'], ['import', 'wtgReserved']])
  call s:AssertGroups('automaton Job[j in 0..1] { min committed committed; a -> b by max when by sync go?; }', [
        \ ['automaton', 'wtgDeclaration'], ['Job', 'wtgTypeName'], ['committed', 'wtgLocation'],
        \ ['committed', 'wtgClause'], ['by', 'wtgClause'], ['max', 'wtgClause'], ['when', 'wtgClause'], ['by', ''],
        \ ['sync', 'wtgClause'], ['?', 'wtgOperator']])
  call s:AssertGroups('sync alarm broadcast; let a = b && broadcast;', [['broadcast', 'wtgClause'], ['broadcast', '']])
  call assert_equal('Comment', synIDattr(synIDtrans(hlID('wtgComment')), 'name'))
endfunction

function! s:Indentation() abort
  let model = [
        \ 'const A = [',
        \ '    1, 2,',
        \ '];',
        \ 'for t in 0..5 { // not the end }',
        \ '    // nor this {',
        \ '    a -> b',
        \ '        when x < 1',
        \ '            && y < 1',
        \ '        reset x;',
        \ '    for p in 0..1 {',
        \ '        b -> a;',
        \ '    }',
        \ '}',
        \ 'enum Stage {',
        \ '    waiting, running,',
        \ '    done',
        \ '}',
        \ 'automaton P {',
        \ '    a -> b',
        \ '        by max',
        \ '        sync go!;',
        \ '}',
        \ 'initial a;']
  call s:Open(map(copy(model), '" " . trim(v:val)'))
  silent normal! gg=G
  call assert_equal(model, getline(1, '$'))
endfunction

function! s:Quickfix() abort
  call s:Open(['min café; target goal; initial café;', 'café -> gaol;'])
  silent make
  let entries = filter(getqflist(), 'v:val.valid')
  call assert_equal([[bufnr('%'), 2, 'e']], map(copy(entries), '[v:val.bufnr, v:val.lnum, tolower(v:val.type)]'))
  call assert_match('^\[E\d\{4}\]: .*gaol', entries[0].text)
  silent cfirst
  call assert_equal('gaol;', getline('.')[col('.') - 1 :])
endfunction

let s:checks = ['FileType', 'Highlighting', 'Indentation', 'Quickfix']
let s:failed = 0
for s:check in s:checks
  let s:before = len(v:errors)
  try
    call s:{s:check}()
  catch
    call add(v:errors, v:throwpoint . ': ' . v:exception)
  endtry
  let s:failed += len(v:errors) > s:before
endfor
call writefile(v:errors + [printf('plugin: %d passed, %d failed', len(s:checks) - s:failed, s:failed)], '/dev/stdout', 'a')
execute s:failed ? 'cquit' : 'qall!'
