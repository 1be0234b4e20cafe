tenant(1..32). flat(1..38). rating(T,F,(T*13+F*29+T*F*7)\23) :- tenant(T), flat(F).
