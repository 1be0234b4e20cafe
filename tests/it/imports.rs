//! Imports point one way. A name counts for the file that defines it, through any re-exports.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, Item, Token, UseTree};

use crate::support::{files_in, read, root};

/// The grammar is recursive, so the files that follow it may call each other.
const PARSER: &str = "syntax::parse";

/// `a::b::C` as `["a", "b", "C"]`. A module's path starts at the crate's root.
type Path = Vec<String>;

/// What one file says outside its tests.
#[derive(Default)]
struct Module {
    defined: BTreeSet<String>,
    /// Each `use`, by the name that it brings in.
    imported: BTreeMap<String, Path>,
    /// The modules of each `use module::*`.
    globs: Vec<Path>,
    mentioned: BTreeSet<Path>,
}

impl Module {
    fn parse(text: &str) -> Module {
        let mut module = Module::default();
        for item in syn::parse_file(text).unwrap().items {
            module
                .defined
                .extend(name_of(&item).map(ToString::to_string));
            if !matches!(&item, Item::Mod(inner) if is_for_tests(&inner.attrs)) {
                module.visit_item(&item);
            }
        }
        module
    }

    fn add_use(&mut self, prefix: &[String], tree: &UseTree) {
        let extended = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, path) = match tree {
            UseTree::Path(inner) => return self.add_use(&extended(&inner.ident), &inner.tree),
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.add_use(prefix, tree));
            }
            UseTree::Glob(_) => return self.globs.push(prefix.to_vec()),
            UseTree::Name(only) if only.ident == "self" => {
                (prefix[prefix.len() - 1].clone(), prefix.to_vec())
            }
            UseTree::Name(only) => (only.ident.to_string(), extended(&only.ident)),
            UseTree::Rename(only) => (only.rename.to_string(), extended(&only.ident)),
        };
        self.mentioned.insert(path.clone());
        self.imported.insert(name, path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.add_use(&[], &item.tree);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentioned.insert(
            path.segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect(),
        );
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
        for argument in arguments.iter().flatten() {
            self.visit_expr(argument);
        }
    }

    /// `pub(super)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        attribute.path().is_ident("cfg")
            && attribute
                .parse_args::<syn::Ident>()
                .is_ok_and(|word| word == "test")
    })
}

fn name_of(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        Item::Static(item) => Some(&item.ident),
        Item::Struct(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        _ => None,
    }
}

enum Meaning {
    Module(Path),
    /// An item, or something inside one, that this module defines.
    ItemOf(Path),
}

/// For each module and each other one whose items it names, one such name.
type Imports = BTreeMap<(String, String), String>;

struct Crate(BTreeMap<Path, Module>);

/// The names that are being looked up, since globs may lead in a circle.
type Pending = BTreeSet<(Path, String)>;

impl Crate {
    fn of_the_project() -> Crate {
        let folder = format!("{}/", root().join("src").display());
        let mut modules = BTreeMap::new();
        for file in files_in("src", ".rs") {
            let steps = file[folder.len()..].trim_end_matches(".rs").split('/');
            let path = steps
                .filter(|&step| step != "mod" && step != "lib")
                .map(str::to_owned)
                .collect();
            modules.insert(path, Module::parse(&read(&file)));
        }
        Crate(modules)
    }

    /// `None` for what is not in the crate, or is local to a function.
    fn resolve(&self, from: &Path, path: &[String], pending: &mut Pending) -> Option<Meaning> {
        let mut module = from.clone();
        for name in path {
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ => match self.look_up(&module, name, pending)? {
                    Meaning::Module(inner) => module = inner,
                    item @ Meaning::ItemOf(_) => return Some(item),
                },
            }
        }
        Some(Meaning::Module(module))
    }

    fn look_up(&self, path: &Path, name: &str, pending: &mut Pending) -> Option<Meaning> {
        let question = (path.clone(), name.to_owned());
        if !pending.insert(question.clone()) {
            return None;
        }
        let meaning = self.meaning_in(path, name, pending);
        pending.remove(&question);
        meaning
    }

    fn meaning_in(&self, path: &Path, name: &str, pending: &mut Pending) -> Option<Meaning> {
        let module = self.0.get(path)?;
        let child = [&path[..], &[name.to_owned()]].concat();
        if self.0.contains_key(&child) {
            return Some(Meaning::Module(child));
        }
        if module.defined.contains(name) {
            return Some(Meaning::ItemOf(path.clone()));
        }
        if let Some(import) = module.imported.get(name) {
            return self.resolve(path, import, pending);
        }
        let mut in_globs = module
            .globs
            .iter()
            .map(|glob| [&glob[..], &[name.to_owned()]].concat());
        in_globs.find_map(|import| self.resolve(path, &import, pending))
    }

    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (user, module) in &self.0 {
            for path in &module.mentioned {
                if let Some(Meaning::ItemOf(used)) = self.resolve(user, path, &mut Pending::new())
                    && used != *user
                {
                    imports.insert((user.join("::"), used.join("::")), path.join("::"));
                }
            }
        }
        imports
    }
}

fn imports_outside_the_parser() -> Imports {
    let mut imports = Crate::of_the_project().imports();
    imports.retain(|(user, used), _| !(user.starts_with(PARSER) && used.starts_with(PARSER)));
    imports
}

#[test]
fn no_two_files_import_each_other() {
    let imports = imports_outside_the_parser();
    let mut pairs = Vec::new();
    for ((one, other), there) in &imports {
        if one < other
            && let Some(back) = imports.get(&(other.clone(), one.clone()))
        {
            pairs.push(format!("{one} uses `{there}`, and {other} uses `{back}`"));
        }
    }
    assert!(
        pairs.is_empty(),
        "these import each other:\n{}",
        pairs.join("\n")
    );
}

#[test]
fn imports_form_no_longer_cycle() {
    let imports = imports_outside_the_parser();
    let graph: DiGraphMap<&str, ()> = imports
        .keys()
        .map(|(user, used)| (&user[..], &used[..]))
        .collect();
    let cycles: Vec<String> = tarjan_scc(&graph)
        .iter()
        .filter(|files| files.len() > 2)
        .map(|files| files.join(", "))
        .collect();
    assert!(
        cycles.is_empty(),
        "each of these groups imports in a circle:\n{}",
        cycles.join("\n")
    );
}

/// Each folder of `src`, with those that it may import from.
const LAYERS: [(&str, &str); 19] = [
    ("stack", ""),
    ("text", ""),
    ("syntax", "text"),
    ("tables", "text syntax"),
    ("plain", "text syntax"),
    ("nested", "text syntax plain"),
    ("analysis", "text syntax plain nested"),
    ("lint", "text syntax tables plain nested analysis"),
    ("rewrite", "text syntax plain nested analysis"),
    ("emit", "text syntax plain rewrite"),
    ("store", "text syntax plain"),
    ("sat", "analysis store"),
    ("ground", "text syntax plain nested analysis store"),
    ("wfs", "text syntax plain nested analysis store ground"),
    ("stable", "text plain analysis store ground wfs sat"),
    (
        "evaluate",
        "text syntax plain nested analysis rewrite store ground wfs sat stable",
    ),
    (
        "optimize",
        "text syntax plain nested analysis rewrite ground",
    ),
    (
        "explain",
        "text syntax plain nested analysis lint rewrite store ground wfs sat stable evaluate",
    ),
    (
        "verify",
        "text syntax plain nested analysis rewrite store ground wfs sat stable evaluate",
    ),
];

#[test]
fn imports_follow_the_code_map() {
    let folder_of = |module: &str| module.split("::").next().unwrap().to_owned();
    let mut strays = Vec::new();
    for ((user, used), name) in Crate::of_the_project().imports() {
        let (own, other) = (folder_of(&user), folder_of(&used));
        let is_allowed = match LAYERS.iter().find(|(layer, _)| *layer == own) {
            Some((_, below)) => own == other || below.split(' ').any(|layer| layer == other),
            None if own == "api" => FRONT_ENDS.iter().all(|(name, _)| *name != other),
            None => {
                ["", "bin", "testing"].contains(&&own[..])
                    || FRONT_ENDS.iter().any(|(name, _)| *name == own)
            }
        };
        let is_among_test_helpers = user.ends_with("::testing") && other == "testing";
        if !is_allowed && !is_among_test_helpers {
            strays.push(format!("{user} uses `{name}`"));
        }
    }
    assert!(strays.is_empty(), "{}", strays.join("\n"));
}

/// Each front end, with the folders that it may name.
const FRONT_ENDS: [(&str, &str); 3] = [
    ("disk", "api disk"),
    ("lsp", "api disk lsp"),
    ("cli", "api disk lsp cli"),
];

#[test]
fn the_front_ends_go_through_the_library() {
    let (mut checked, mut strays) = (0, Vec::new());
    for (user, module) in Crate::of_the_project().0 {
        let own = FRONT_ENDS
            .iter()
            .find(|(name, _)| user.first().is_some_and(|folder| folder == name));
        let Some((_, allowed)) = own else { continue };
        for path in module.mentioned.iter().chain(&module.globs) {
            let ups = path.iter().take_while(|step| *step == "super").count();
            let from_root = if path[0] == "crate" {
                1
            } else if ups == user.len() {
                ups
            } else {
                continue;
            };
            checked += 1;
            if !allowed
                .split(' ')
                .any(|folder| path.get(from_root).is_some_and(|step| step == folder))
            {
                strays.push(format!("{} uses `{}`", user.join("::"), path.join("::")));
            }
        }
    }
    assert!(checked > 100 && strays.is_empty(), "{}", strays.join("\n"));
}

#[test]
fn a_name_counts_for_the_file_that_defines_it() {
    let files = [
        ("", "mod canvas; mod shapes;"),
        (
            "shapes",
            "pub use circle::Circle; pub use square::*; pub struct Shape;",
        ),
        ("shapes::circle", "use super::*; pub struct Circle(Square);"),
        (
            "shapes::square",
            "pub struct Square; #[cfg(test)] mod tests { use super::super::Circle; }",
        ),
        (
            "canvas",
            "fn draw() { vec![crate::shapes::Circle::new()]; }",
        ),
    ];
    let modules = files.map(|(path, text)| {
        (
            path.split_terminator("::").map(str::to_owned).collect(),
            Module::parse(text),
        )
    });
    let expected = [
        ("canvas", "shapes::circle"),
        ("shapes", "shapes::circle"),
        ("shapes::circle", "shapes::square"),
    ];
    let imports = Crate(modules.into()).imports();
    let found: Vec<(&str, &str)> = imports
        .keys()
        .map(|(user, used)| (&user[..], &used[..]))
        .collect();
    assert_eq!(found, expected);
}
