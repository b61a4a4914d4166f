//! Which file of the library uses which, read off their tokens. Code under `#[cfg(test)]` does not count.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The names that lead to a module or an item from the root of the crate.
pub type Path = Vec<String>;

#[derive(Default)]
struct File {
    children: Vec<String>,
    /// What `use` brings in, by the name that it gets.
    imported: BTreeMap<String, Path>,
    /// As they are written. Those of `pub use` are left out, since they only pass a name on.
    mentioned: Vec<Path>,
}

pub struct Crate(BTreeMap<Path, File>);

impl Crate {
    /// `text_of` gives the source of a module.
    pub fn read(text_of: &dyn Fn(&[String]) -> String) -> Crate {
        let (mut files, mut waiting) = (BTreeMap::new(), vec![Path::new()]);
        while let Some(module) = waiting.pop() {
            let mut file = File::default();
            file.scan(text_of(&module).parse().expect("the tokens of Rust"));
            waiting.extend(file.children.iter().map(|child| [&module[..], std::slice::from_ref(child)].concat()));
            files.insert(module, file);
        }
        Crate(files)
    }

    /// Each module, with a module that defines something that it mentions.
    pub fn imports(&self) -> BTreeSet<(Path, Path)> {
        let all = self.0.iter().flat_map(|(module, file)| {
            file.mentioned.iter().filter_map(move |path| Some((module.clone(), self.home(module, path)?)))
        });
        all.filter(|(user, used)| user != used).collect()
    }

    /// The module that defines what `path` names in `module`, or `None` for another crate's.
    fn home(&self, module: &[String], path: &[String]) -> Option<Path> {
        let Some((name, rest)) = path.split_first() else { return Some(module.to_vec()) };
        let file = &self.0[module];
        match name.as_str() {
            "crate" => self.home(&[], rest),
            "self" => self.home(module, rest),
            "super" => self.home(module.split_last()?.1, rest),
            _ if file.children.contains(name) => self.home(&[module, &path[..1]].concat(), rest),
            _ => match file.imported.get(name) {
                Some(origin) if origin[0] == *name => None,
                Some(origin) => self.home(module, &[origin, rest].concat()),
                None => Some(module.to_vec()),
            },
        }
    }
}

impl File {
    fn scan(&mut self, stream: TokenStream) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let (mut rest, mut is_public) = (&tokens[..], false);
        while let Some(token) = rest.first() {
            let length = match (word(token).as_str(), rest.get(1)) {
                ("#", Some(TokenTree::Group(attribute))) if attribute.to_string().replace(' ', "") == "[cfg(test)]" => {
                    length_of_item(rest)
                }
                ("pub", _) => 1 + usize::from(rest.get(1).is_some_and(|next| is_group(next, Delimiter::Parenthesis))),
                ("mod", Some(name)) if rest.get(2).is_some_and(|end| word(end) == ";") => {
                    self.children.push(word(name));
                    3
                }
                ("use", Some(next)) if word(next) != "<" => {
                    let length = rest.iter().position(|token| word(token) == ";").unwrap_or(rest.len());
                    self.import(Path::new(), &rest[1..length], is_public);
                    length
                }
                _ => match token {
                    TokenTree::Group(group) => {
                        self.scan(group.stream());
                        1
                    }
                    TokenTree::Ident(_) => {
                        let mut path = vec![word(token)];
                        while let [first, second, TokenTree::Ident(name), ..] = &rest[3 * path.len() - 2..]
                            && [first, second].map(word) == [":", ":"]
                        {
                            path.push(name.to_string());
                        }
                        let length = 3 * path.len() - 2;
                        self.mentioned.extend(Some(path).filter(|path| path.len() > 1));
                        length
                    }
                    _ => 1,
                },
            };
            (rest, is_public) = (&rest[length..], word(token) == "pub");
        }
    }

    /// Reads one tree of a `use`, such as `a::{self, b as c}`.
    fn import(&mut self, mut path: Path, tree: &[TokenTree], is_public: bool) {
        let mut parts = tree.split(|token| word(token) == "as");
        for token in parts.next().unwrap_or_default() {
            match token {
                TokenTree::Group(group) => {
                    let tokens: Vec<TokenTree> = group.stream().into_iter().collect();
                    let branches = tokens.split(|token| word(token) == ",").filter(|branch| !branch.is_empty());
                    return branches.for_each(|branch| self.import(path.clone(), branch, is_public));
                }
                TokenTree::Ident(name) if name != "self" || path.is_empty() => path.push(name.to_string()),
                _ => {}
            }
        }
        let name = parts.next().map(|alias| word(&alias[0])).or(path.last().cloned());
        if let Some(name) = name.filter(|_| tree.last().is_some_and(|last| word(last) != "*")) {
            self.imported.insert(name, path.clone());
        }
        if !is_public {
            self.mentioned.push(path);
        }
    }
}

fn word(token: &TokenTree) -> String {
    if matches!(token, TokenTree::Group(_)) { String::new() } else { token.to_string() }
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

fn length_of_item(tokens: &[TokenTree]) -> usize {
    let is_end = |token: &TokenTree| word(token) == ";" || is_group(token, Delimiter::Brace);
    tokens.iter().position(is_end).map_or(tokens.len(), |end| end + 1)
}
