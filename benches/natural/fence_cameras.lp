% Choose camera posts along a fence so that neighbouring cameras are neither too near nor too far apart.
{ camera(P) } :- post(P).
between(A,C) :- camera(A), camera(B), camera(C), A < B, B < C.
neighbour(A,C) :- camera(A), camera(C), A < C, not between(A,C).
:- neighbour(A,C), C - A > 90.
:- neighbour(A,C), C - A < 30.
:- gate(P), not camera(P).
#show camera/1.
