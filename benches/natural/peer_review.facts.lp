student(S,S\9) :- S=1..90.
