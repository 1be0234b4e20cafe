% Tune the wireless microphones of a festival so that nearby ones stay far enough apart.
{ tuned(M,C) } :- mic(M), channel(C).
:- mic(M), #count { C : tuned(M,C) } != 1.
spacing(A,B,D) :- nearby(A,B,_), tuned(A,CA), tuned(B,CB), D = |CA-CB|.
:- spacing(A,B,D), nearby(A,B,Min), D < Min.
:- tuned(M,C), jammed(M,C).
#show tuned/2.
