//! What can be told of a script without running it.

/// Whether Python or Lua code gives the name `main` a value: by a definition, an import or an assignment.
pub fn defines_main(script: &str) -> bool {
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    for line in script.lines() {
        let words = Vec::from_iter(line.split(|letter| !is_in_name(letter)));
        let is_comment = line.trim_start().starts_with(['#', '-']) && !line.contains("#script");
        let is_binding = ["def", "function", "import"]
            .iter()
            .any(|keyword| words.contains(keyword))
            || line.contains('=')
            || line.trim_matches([' ', '\t', ',', ')']) == "main";
        let imports_all = words.contains(&"import") && line.trim_end().ends_with('*');
        if !is_comment && (words.contains(&"main") && is_binding || imports_all) {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_name_main_counts() {
        for script in [
            "def main(control): pass",
            "function main (prg) end",
            "from driver import run as main",
            "from driver import *",
            "from driver import (\n    main,\n)",
            "main = lambda control: None",
        ] {
            assert!(defines_main(script), "{script}");
        }
        for script in [
            "def domain(x): return x",
            "def main_course(x): return x",
            "# def main(control)",
            "if __name__ == '__main__': pass",
            "def f(x):\n    '''The main job.'''",
        ] {
            assert!(!defines_main(script), "{script}");
        }
    }
}
