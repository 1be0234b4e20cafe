% Put servers into rack slots so that connected servers can be cabled and hot ones are not neighbours.
#const cable = 14.
{ mounted(S,P) : slot(P) } = 1 :- server(S).
:- slot(P), 2 { mounted(S,P) : server(S) }.

apart(A,B,|P-Q|) :- mounted(A,P), mounted(B,Q), A != B.

:- wire(A,B), apart(A,B,D), D > cable.
:- hot(A), hot(B), apart(A,B,1).
:- mirror(A,B), apart(A,B,D), D < 10.

#show mounted/2.
