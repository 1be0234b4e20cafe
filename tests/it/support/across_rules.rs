//! Encodings with helpers, totals, extremes and comparisons, drawn from a grammar, and awkward facts for them.

use std::fmt;

use fastrand::Rng;
use proptest::prelude::*;

pub struct Encoding {
    pub rules: String,
    pub instances: Vec<String>,
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.rules)
    }
}

pub fn encodings() -> impl Strategy<Value = Encoding> {
    any::<u64>().no_shrink().prop_map(|seed| {
        let mut writer = Writer {
            random: Rng::with_seed(seed),
            rules: Vec::new(),
            count: 0,
        };
        let rules = writer.encoding();
        let instances = (0..4).map(|round| writer.facts(round > 1)).collect();
        Encoding { rules, instances }
    })
}

/// Each guesses `at(J,T)`. The first ones give a job one value, and the last ones nearly do.
const GUESSES: [&str; 17] = [
    "{ at(J,T) : time(T) } = 1 :- job(J).",
    "1 { at(J,T) : time(T) } 1 :- job(J).",
    "{ at(J,T) : time(T) } 1 :- job(J).",
    "{ at(J,T) : time(T), len(J,D), T != D } = 1 :- job(J).",
    "{ at(J,T) : time(T), T >= D } = 1 :- job(J), len(J,D).",
    "{ at(J,0..D) } < 2 :- len(J,D).",
    "{ at(J,T) : time(T) } = 1 :- job(J), on(J).",
    "{ at(J,T) } :- job(J), time(T). :- job(J), #count{ T : at(J,T) } != 1.",
    "{ at(J,T) } :- job(J), time(T). :- len(J,_), 2 { at(J,T) : time(T) }.",
    "{ at(J,T) } :- job(J), time(T). :- at(J,T), at(J,U), T < U.",
    "{ at(J,T) : time(T) } = 1 :- job(J). { at(J,T) : job(J) } 1 :- time(T).",
    "{ box(J,T,0..1) : time(T) } = 1 :- job(J). at(J,T) :- box(J,T,_).",
    "{ is(at,J,T) : time(T) } = 1 :- is(job,J,0). is(job,J,0) :- job(J). at(J,T) :- is(at,J,T).",
    "{ at(J,T) : time(T) } = 1 :- job(J). at(J,D) :- len(J,D), on(J).",
    "1 { at(J,T) : time(T) } 2 :- job(J).",
    "{ at(J,T) : time(T) } 1 :- job(J). at(a,1).",
    "{ at(J,T) } :- job(J), time(T). :- len(J,_), #count{ T : at(J,T), T > 1 } > 1.",
];

/// Literals that give a number to a variable, for the object that another one names.
struct Number {
    literals: String,
    variable: String,
}

struct Writer {
    random: Rng,
    rules: Vec<String>,
    count: usize,
}

impl Writer {
    fn pick<'a>(&mut self, texts: &[&'a str]) -> &'a str {
        texts[self.random.usize(..texts.len())]
    }

    fn name(&mut self, stem: &str) -> String {
        self.count += 1;
        format!("{stem}{}", self.count)
    }

    fn encoding(&mut self) -> String {
        let likely = if self.random.bool() { 4 } else { GUESSES.len() };
        let guess = self.pick(&GUESSES[..likely]);
        self.rules = vec![guess.to_owned(), "{ on(J) } :- job(J).".to_owned()];
        for _ in 0..self.random.usize(1..=2) {
            let statement = match self.random.usize(..18) {
                0..=4 => self.test(),
                5..=7 => self.cost(),
                8 => self.paths(),
                9 => self.spread(),
                10 => self.product(),
                11 | 12 => self.loads(),
                13 | 14 => self.all_pairs(),
                15 => self.stretches(),
                16 => self.measure(),
                _ => self.count_of_tests(),
            };
            self.rules.push(statement);
        }
        let shows = self.pick(&[
            "#show at/2. #show on/1. #show seen/1.",
            "#show at/2. #show seen/1.",
            "#show seen/1.",
            "",
        ]);
        format!("{}\n{shows}\n", self.rules.join("\n"))
    }

    fn number(&mut self, object: &str, depth: usize) -> Number {
        let variable = self.name("N");
        let literals = match self.random.usize(..if depth == 0 { 7 } else { 13 }) {
            0..=3 => format!("at({object},{variable})"),
            4 | 5 => format!("job({object}), {variable} = {}", self.total(object)),
            6 => {
                let function = self.pick(&["#max", "#min"]);
                format!(
                    "job({object}), {variable} = {function}{{ X : on(Y), len(Y,X), next({object},Y) }}"
                )
            }
            7 | 8 => {
                let (local, function) = (self.name("L"), self.pick(&["#max", "#min"]));
                let inner = self.number(&local, depth - 1);
                let helper = self.helper(&local, &inner);
                let (value, key) = (
                    self.name("V"),
                    self.pick(&["", ", next(@,#)"])
                        .replace('@', object)
                        .replace('#', &local),
                );
                format!(
                    "job({object}), {variable} = {function}{{ {value},{local} : {helper}({local},{value}){key} }}"
                )
            }
            _ => {
                let inner = self.number("J", depth - 1);
                format!("{}({object},{variable})", self.helper("J", &inner))
            }
        };
        Number { literals, variable }
    }

    fn total(&mut self, object: &str) -> String {
        let text = self.pick(&[
            "#count{ Y : on(Y), next(@,Y) }",
            "#count{ X : at(@,X); Y : on(Y) }",
            "#sum{ X,Y : on(Y), len(Y,X) }",
            "#sum{ X : on(Y), len(Y,X), next(@,Y) }",
            "#sum+{ X,Y : at(Y,X), Y != @ }",
            "#sum{ X,Y : not on(Y), len(Y,X); -1,@ : on(@) }",
        ]);
        text.replace('@', object)
    }

    fn helper(&mut self, object: &str, inner: &Number) -> String {
        let name = self.name("helper");
        let shape = self.pick(&[
            "$(@,#) :- %.",
            "$(@,#+D) :- %, len(@,D).",
            "$(@,E) :- %, len(@,D), E = #+D.",
            "$(@,#-D) :- %, len(@,D), # > D.",
            "$(@,D-#) :- %, len(@,D), # > 0.",
            "$(@,|#-D|) :- %, len(@,D).",
            "$(@,#-D) :- %, len(@,D), # >= D.\n$(@,0) :- %, len(@,D), # < D.",
            "$(@,2*#) :- %, on(@).",
        ]);
        let rule = shape
            .replace('$', &name)
            .replace('#', &inner.variable)
            .replace('@', object)
            .replace('%', &inner.literals);
        self.rules.push(rule);
        name
    }

    fn comparison(&mut self, first: &str, second: &str) -> String {
        let relation = self.pick(&["<", "<", "<=", ">", ">=", "!=", "="]);
        let shape = self.pick(&[
            "@ ~ #",
            "@ ~ #+D",
            "@+D ~ #+1",
            "@-# ~ D",
            "|@-#| ~ D",
            "D ~ 2+|#-@|",
            "@ <= #, # ~ @+D",
            "@ ~ # ~ @+D",
            "@ ~ D",
            "@+1 ~ D",
            "@+# ~ D",
            "2*@ ~ #",
            "D*@ ~ #+2",
            "@ ~ 2, # ~ D",
            "D-2 <= @, @ ~ D+1",
            "@ = D",
            "-@ ~ D-#",
            "|@| ~ D",
            "@ ~ D*D/2+#",
        ]);
        shape
            .replace('~', relation)
            .replace('@', first)
            .replace('#', second)
    }

    /// A body over `J`, and the variables of its two numbers.
    fn body(&mut self, compares: bool) -> (String, [String; 2]) {
        let other = self.pick(&["K", "K", "J"]);
        let [first, second] = ["J", other].map(|object| self.number(object, 2));
        let comparison = self.comparison(&first.variable, &second.variable);
        let mut literals = vec![first.literals, "len(J,D)".to_owned()];
        literals.extend(compares.then_some(comparison));
        if literals[literals.len() - 1].contains(&second.variable) || !compares {
            let tie = self.pick(&[
                "next(J,K)",
                "job(K), J != K",
                "job(K), J < K",
                "on(K)",
                "job(K)",
                "next(J,M), on(M), next(M,K)",
            ]);
            literals.extend([second.literals, tie.to_owned()]);
            if compares && self.random.usize(..5) == 0 {
                literals.push(self.comparison(&second.variable, &first.variable));
            }
        }
        (literals.join(", "), [first.variable, second.variable])
    }

    fn test(&mut self) -> String {
        let (body, [first, _]) = self.body(true);
        match self.random.usize(..9) {
            0..=2 => format!(":- {body}."),
            3..=5 => format!("seen(J) :- {body}."),
            6 => format!("seen({first}) :- {body}."),
            7 => format!("clash(J,D) :- {body}.\nseen(X) :- next(X,Y), len(X,D), not clash(X,D)."),
            _ => format!(
                "seen((J,U)) :- at(J,S), len(J,D), U = S..S+D-1.\nseen(J) :- {body}, seen((J,1))."
            ),
        }
    }

    fn cost(&mut self) -> String {
        let tuple = self.pick(&[",J", ",J", ",J,D", "", ",f(J)", ",J,x"]);
        if self.random.usize(..4) == 0 {
            let [first, second] = ["J", "J"].map(|object| self.number(object, 2));
            let weight = self
                .pick(&["@-#", "|@-#|", "@+2*#+1"])
                .replace('@', &first.variable)
                .replace('#', &second.variable);
            return format!(
                ":~ {}, {}, len(J,D). [{weight}{tuple}]",
                first.literals, second.literals
            );
        }
        let number = self.number("J", 2);
        let weight = self
            .pick(&["#", "#", "-#", "#*D", "|#-D|", "#-D", "1", "#@1"])
            .replace('#', &number.variable);
        let test = self
            .pick(&[
                "",
                "",
                ", # > D",
                ", on(J)",
                ", next(J,K), on(K)",
                ", at(J,W), next(J,K), len(K,W)",
                ", at(J,D)",
            ])
            .replace('#', &number.variable);
        format!(":~ {}, len(J,D){test}. [{weight}{tuple}]", number.literals)
    }

    fn paths(&mut self) -> String {
        let base = self.pick(&[
            "path(X,Y) :- next(X,Y), on(X).",
            "path(X,X) :- on(X).",
            "path(X,Y) :- at(X,T), at(Y,T).",
        ]);
        let step = self.pick(&[
            "path(X,Z) :- path(X,Y), path(Y,Z).",
            "path(X,Z) :- path(X,Y), next(Y,Z), on(Y).",
            "path(X,Z) :- next(X,Y), not on(Y), path(Y,Z).",
            "path(X,Z) :- next(X,Y), path(Y,Z), on(Z).",
            "path(X,Y) :- path(Y,X).",
        ]);
        let call = self.pick(&[
            "seen(Y) :- home(X), job(Y), not path(X,Y).",
            "seen(X) :- home(Y), path(X,Y).",
            "seen(Y) :- path(a,Y). seen(0) :- path(b,b).",
            "seen(X) :- job(X), #count{ Y : path(Y,X), home(Y) } > 0.",
            "seen(X) :- home(X), path(X,Y) : job(Y).",
        ]);
        [base, step, call].join("\n")
    }

    /// A closure, or nearly one, that must connect all nodes.
    fn all_pairs(&mut self) -> String {
        let (link, far) = (self.name("link"), self.name("far"));
        let links = self.pick(&[
            "@(X,Y) :- next(X,Y), on(X).",
            "@(X,Y) :- next(X,Y), on(X). @(Y,X) :- next(X,Y), on(X).",
            "@(X,Y) :- next(X,Y), on(X). @(A,B) :- @(B,A).",
            "@(X,Y) :- next(X,Y), on(X). @(Y,X) :- next(X,Y), on(Y).",
            "@(X,Y) :- at(X,T), at(Y,U), T < U. @(X,Y) :- next(X,Y), not on(Y).",
        ]);
        let base = self.pick(&[
            "#(X,Y) :- @(X,Y).",
            "#(X,Y) :- @(X,Y).",
            "#(X,X) :- job(X).",
            "#(X,X) :- on(X). #(X,Y) :- @(X,Y).",
            "#(X,Y) :- @(X,Y). #(X,Y) :- @(Y,X).",
        ]);
        let step = self.pick(&[
            "#(X,Z) :- #(X,Y), #(Y,Z).",
            "#(X,Z) :- #(X,Y), @(Y,Z).",
            "#(X,Z) :- @(X,Y), #(Y,Z).",
            "#(X,Z) :- #(X,Y), @(Y,Z), X != Z.",
            "#(X,Z) :- #(X,Y), @(Z,Y).",
        ]);
        let nodes = self.pick(&[
            "job(X), job(Y)",
            "on(Y), on(X)",
            "len(X,_), len(Y,_)",
            "job(X), on(Y)",
        ]);
        let (head, test) = (
            self.pick(&["", "seen(0)"]),
            self.pick(&["", ", X != Y", ", X < Y", ", X > Y"]),
        );
        let rules = format!("{links}\n{base}\n{step}\n{head} :- {nodes}{test}, not #(X,Y).");
        rules.replace('@', &link).replace('#', &far)
    }

    /// Two copies of one number, for objects that nothing else ties.
    fn spread(&mut self) -> String {
        let number = self.number("J", 0);
        let name = self.name("copy");
        let tie = self.pick(&[
            "",
            ", J != K",
            ", J < K",
            ", J < K, on(J)",
            ", J != K, home(J)",
        ]);
        let test = self.pick(&[
            "A-B > 1",
            "|A-B| > 1",
            "A >= B",
            "len(a,D), A > B+D",
            "len(a,D), D <= |B-A|",
        ]);
        format!(
            "{name}(J,{}) :- {}.\nseen(0) :- {name}(J,A), {name}(K,B){tie}, {test}.",
            number.variable, number.literals
        )
    }

    /// Totals that share out the jobs among the times, or nearly do.
    fn loads(&mut self) -> String {
        let name = self.name("load");
        let total = self.pick(&[
            "#count{ Y : at(Y,U) }",
            "#sum{ X,Y : at(Y,U), len(Y,X) }",
            "#sum{ X,Y : at(Y,U), len(Y,X), on(Y) }",
            "#sum+{ X,f(Y) : at(Y,U), len(Y,X) }",
            "#sum{ X : at(Y,U), len(Y,X) }",
            "#count{ Y : at(Y,U), next(H,Y) }, home(H)",
        ]);
        let reader = self.pick(&[
            "seen(0) :- $(U,A), $(W,B), A-B > 1.",
            "seen(0) :- $(U,A), $(W,B), U < W, |A-B| > 2.",
            "seen(U) :- $(U,A), $(W,B), len(a,D), A > B+D.",
            ":- $(U,A), $(W,B), A != B.",
            ":~ M = #max{ L : $(_,L) }. [M]",
            ":~ $(U,L). [L*L,U]",
            "seen(T) :- T = #sum{ L,U : $(U,L) }.",
            "seen(0) :- #sum{ L : $(_,L) } > 2.",
            "seen(J) :- len(J,D), #sum{ L,f(U) : $(U,L), U != D } < D.",
        ]);
        format!(
            "{name}(U,L) :- time(U), L = {total}.\n{}",
            reader.replace('$', &name)
        )
    }

    fn measure(&mut self) -> String {
        let helper = self.pick(&[
            "gap(J,K,|S-T|) :- at(J,S), at(K,T), J != K.",
            "gap(J,K,G) :- at(J,S), at(K,T), G = S*T\\3, on(K).",
            "gap(J,K,(S+D)/T) :- at(J,S), len(J,D), at(K,T).",
        ]);
        let tests = [(); 2].map(|()| {
            self.pick(&[
                ":- gap(_,_,1).",
                ":- next(J,K), gap(J,K,G), not G <= 1.",
                ":- gap(J,_,G), len(J,D), G = D.",
                ":- gap(J,J,G), G > 1.",
            ])
        });
        format!("{helper}\n{}", tests.join("\n"))
    }

    fn product(&mut self) -> String {
        let call = self.pick(&[
            "both(J,K,T), len(J,D), T+1 < D",
            "both(J,K,_), next(J,K)",
            "both(J,J,1)",
            "both(J,K,T), len(K,T)",
            "job(J), not both(J,a,1)",
        ]);
        format!("both(J,K,T) :- on(J), at(K,T).\nseen(J) :- {call}.")
    }

    fn stretches(&mut self) -> String {
        let range = self.pick(&[
            "S..S+D-1", "S-D..S", "S+1..S+2", "S+D..S+1", "S..D", "S..S+S",
        ]);
        let rule = self.pick(&[
            "busy(J,@) :- at(J,S), len(J,D). seen((J,U)) :- busy(J,U).",
            "seen((J,U)) :- at(J,S), len(J,D), U = @, on(J).",
            "seen(U) :- time(U), at(J,S), len(J,D), @ = U.",
            "seen(J) :- at(J,S), len(J,D), at(K,U), J != K, U = @.",
            "seen(U) :- time(U), #count{ J : at(J,S), len(J,D), U = @ } > 1.",
        ]);
        rule.replace('@', range)
    }

    fn count_of_tests(&mut self) -> String {
        let window = self.pick(&["S <= U, U < S+D", "U-D < S <= U", "|S-U| < D"]);
        format!("seen(U) :- time(U), #sum{{ D,J : at(J,S), len(J,D), {window} }} > 2.")
    }

    /// Awkward ones have symbols or huge values among the numbers, two values for one key, or none.
    fn facts(&mut self, is_awkward: bool) -> String {
        let plain = ["0", "1", "2", "3", "5", "6", "-1", "-2", "10"];
        let odd = self.pick(&[
            "x",
            "#inf",
            "#sup",
            "1700000000",
            "2100000000",
            "f(1)",
            "400",
            "2",
        ]);
        let value = |writer: &mut Writer| {
            if is_awkward && writer.random.usize(..5) == 0 {
                odd
            } else {
                writer.pick(&plain)
            }
        };
        let jobs = &["a", "b", "c"][..self.random.usize(1..=3).max(2 - usize::from(is_awkward))];
        let mut facts = Vec::new();
        for _ in 0..if jobs.len() == 3 {
            2
        } else {
            self.random.usize(2..=4)
        } {
            facts.push(format!("time({}).", value(self)));
        }
        for job in jobs {
            facts.push(format!("job({job})."));
            for _ in 0..if is_awkward {
                self.random.usize(..3)
            } else {
                1
            } {
                // A choice over `0..D` has to stay small.
                let length = value(self);
                let is_listed = self.rules.iter().any(|rule| rule.contains(".."));
                facts.push(format!(
                    "len({job},{}).",
                    if is_listed && length.len() > 1 {
                        "2"
                    } else {
                        length
                    }
                ));
            }
            facts.extend(
                jobs.iter()
                    .filter(|_| self.random.bool())
                    .map(|other| format!("next({job},{other}).")),
            );
        }
        facts.push(format!("home({}).", self.pick(jobs)));
        facts.join(" ")
    }
}
