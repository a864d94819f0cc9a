//! Which top-level modules of a crate name which, outside tests, comments and docs.
//!
//! An item that the crate's root defines counts as a module of its own. A name that the root imports
//! stands for the module that it comes from.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Item, Meta, Token, UseTree};

/// For each module, the others that it names, each with a file in which it does.
#[derive(Default)]
pub(crate) struct Imports(BTreeMap<String, BTreeMap<String, PathBuf>>);

impl Imports {
    /// `root` is a `lib.rs` or a `main.rs`.
    pub(crate) fn of_crate(root: &Path) -> Imports {
        let mut items = parse(root).items;
        items.retain(|item| !is_test_only(item));
        let mut walk = Walk {
            names: RootNames::new(&items),
            owner: String::new(),
            module: Vec::new(),
            sources: root.parent().unwrap().to_owned(),
            file: root.to_owned(),
            imports: Imports::default(),
        };
        for item in &items {
            if let Some(owner) = owner(item) {
                walk.imports.0.entry(owner.clone()).or_default();
                walk.owner = owner;
                walk.visit_item(item);
            }
        }
        walk.imports
    }

    /// A file in which `from` names `to`. Both must be modules of the crate.
    pub(crate) fn place(&self, from: &str, to: &str) -> Option<&Path> {
        assert!(self.0.contains_key(to), "there is no module {to}");
        self.0[from].get(to).map(PathBuf::as_path)
    }

    /// The shortest circle through each module that is on one. Each starts at its least name.
    pub(crate) fn circles(&self) -> BTreeSet<Vec<&str>> {
        let mut circles = BTreeSet::new();
        for mut circle in self.0.keys().filter_map(|module| self.shortest_circle(module)) {
            let least = (0..circle.len()).min_by_key(|&i| circle[i]).unwrap();
            circle.rotate_left(least);
            circles.insert(circle);
        }
        circles
    }

    /// By breadth-first search.
    fn shortest_circle<'a>(&'a self, start: &'a str) -> Option<Vec<&'a str>> {
        let (mut paths, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
        while let Some(path) = paths.pop_front() {
            for next in self.0[path[path.len() - 1]].keys() {
                if next == start {
                    return Some(path);
                }
                if seen.insert(next) {
                    paths.push_back([&path[..], &[next]].concat());
                }
            }
        }
        None
    }
}

fn parse(file: &Path) -> syn::File {
    let fault = |error: &dyn std::fmt::Display| -> ! { panic!("{}: {error}", file.display()) };
    let text = std::fs::read_to_string(file).unwrap_or_else(|error| fault(&error));
    syn::parse_file(&text).unwrap_or_else(|error| fault(&error))
}

/// The name under which an item of the root is counted. An `impl` goes with its type.
fn owner(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Mod(item) => &item.ident,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Union(item) => &item.ident,
        Item::Impl(item) => match &*item.self_ty {
            syn::Type::Path(named) => &named.path.segments.last()?.ident,
            _ => return None,
        },
        _ => return None,
    };
    Some(name.to_string())
}

/// Whether it has `#[cfg(test)]`, or `#[cfg(all(test, ...))]`.
fn is_test_only(node: &impl ToTokens) -> bool {
    fn needs_test(condition: &Meta) -> bool {
        match condition {
            Meta::List(list) if list.path.is_ident("cfg") || list.path.is_ident("all") => list
                .parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
                .is_ok_and(|parts| parts.iter().any(needs_test)),
            other => other.path().is_ident("test"),
        }
    }
    let leading = |input: ParseStream<'_>| {
        let attributes = Attribute::parse_outer(input)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    let attributes = leading.parse2(node.to_token_stream()).unwrap();
    attributes.iter().any(|attribute| needs_test(&attribute.meta))
}

/// One name that a `use` brings in. A glob is called `*`, and its path ends so too.
struct Used {
    name: String,
    path: Vec<String>,
}

fn flatten(tree: &UseTree, before: &[String]) -> Vec<Used> {
    let with = |last: &dyn ToString| [before, &[last.to_string()]].concat();
    match tree {
        UseTree::Path(tree) => flatten(&tree.tree, &with(&tree.ident)),
        UseTree::Group(group) => {
            group.items.iter().flat_map(|tree| flatten(tree, before)).collect()
        }
        UseTree::Name(leaf) => vec![Used { name: leaf.ident.to_string(), path: with(&leaf.ident) }],
        UseTree::Rename(leaf) => {
            vec![Used { name: leaf.rename.to_string(), path: with(&leaf.ident) }]
        }
        UseTree::Glob(_) => vec![Used { name: "*".to_owned(), path: with(&"*") }],
    }
}

/// What the names in the root stand for.
struct RootNames {
    /// The module that each comes from, or `None` if that is another crate.
    homes: BTreeMap<String, Option<String>>,
    /// The modules from which the root takes all names.
    globbed: Vec<String>,
}

impl RootNames {
    fn new(items: &[Item]) -> RootNames {
        let own: BTreeSet<String> = items.iter().filter_map(owner).collect();
        let homes = own.iter().map(|name| (name.clone(), Some(name.clone()))).collect();
        let mut names = RootNames { homes, globbed: Vec::new() };
        for item in items {
            let Item::Use(item) = item else { continue };
            for Used { name, path } in flatten(&item.tree, &[]) {
                let first = path.into_iter().find(|part| part != "crate" && part != "self");
                let home = first.filter(|first| own.contains(first));
                if name == "*" {
                    names.globbed.extend(home);
                } else if !own.contains(&name) {
                    names.homes.insert(name, home);
                }
            }
        }
        names
    }

    /// The modules that `crate::name` may lead to. Globs are taken to bring every name.
    fn modules(&self, name: &str) -> Vec<String> {
        match self.homes.get(name) {
            Some(home) => home.iter().cloned().collect(),
            None if name == "*" => self.homes.values().flatten().cloned().collect(),
            None => self.globbed.clone(),
        }
    }
}

struct Walk {
    names: RootNames,
    /// The item of the root that is being read, and the path of the module in it.
    owner: String,
    module: Vec<String>,
    sources: PathBuf,
    file: PathBuf,
    imports: Imports,
}

impl Walk {
    /// Records a path, if it passes through the root.
    fn follow(&mut self, path: &[String]) {
        let path = path.strip_prefix(&["self".to_owned()]).unwrap_or(path);
        let climbed = path.iter().take_while(|part| *part == "super").count();
        let name = match path {
            [first, name, ..] if first == "crate" => name,
            // In the root itself a bare name may be a local one, so no glob is taken to bring it.
            [name, ..] if self.module.is_empty() && self.names.homes.contains_key(name) => name,
            _ if climbed > 0 && climbed == self.module.len() && climbed < path.len() => {
                &path[climbed]
            }
            _ => return,
        };
        let named = self.imports.0.get_mut(&self.owner).unwrap();
        for module in self.names.modules(name).into_iter().filter(|module| *module != self.owner) {
            named.entry(module).or_insert_with(|| self.file.clone());
        }
    }

    /// Follows the paths in the arguments of a macro or an attribute, which have no grammar.
    fn scan(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Vec::new(), 0);
        for token in tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
                other => {
                    self.follow(&std::mem::take(&mut path));
                    match other {
                        TokenTree::Ident(name) => path.push(name.to_string()),
                        TokenTree::Group(group) => self.scan(group.stream()),
                        _ => {}
                    }
                }
            }
            colons = 0;
        }
        self.follow(&path);
    }
}

/// Visits each kind of node that can have `#[cfg(test)]`, unless it does.
macro_rules! outside_tests {
    ($($method:ident: $node:ident),*) => {$(
        fn $method(&mut self, node: &syn::$node) {
            if !is_test_only(node) {
                visit::$method(self, node);
            }
        }
    )*};
}

impl Visit<'_> for Walk {
    outside_tests!(
        visit_item: Item, visit_impl_item: ImplItem, visit_trait_item: TraitItem, visit_stmt: Stmt,
        visit_field: Field, visit_field_value: FieldValue, visit_variant: Variant, visit_arm: Arm
    );

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        self.module.push(module.ident.to_string());
        if module.content.is_some() {
            visit::visit_item_mod(self, module);
        } else {
            let stem = self.sources.join(self.module.join("/"));
            let file = if stem.join("mod.rs").exists() {
                stem.join("mod.rs")
            } else {
                stem.with_extension("rs")
            };
            let outer = std::mem::replace(&mut self.file, file);
            self.visit_file(&parse(&self.file));
            self.file = outer;
        }
        self.module.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        flatten(&item.tree, &[]).iter().for_each(|used| self.follow(&used.path));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.follow(&path.segments.iter().map(|part| part.ident.to_string()).collect::<Vec<_>>());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }

    fn visit_meta_list(&mut self, list: &syn::MetaList) {
        self.scan(list.tokens.clone());
    }
}
