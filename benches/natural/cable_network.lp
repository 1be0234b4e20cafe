% Lay cables so that all towns are connected and no town has more than three.
{ cable(A,B) } :- route(A,B).
linked(A,B) :- cable(A,B).
linked(B,A) :- cable(A,B).
connected(A,B) :- linked(A,B).
connected(A,C) :- connected(A,B), connected(B,C).
:- town(A), town(B), A < B, not connected(A,B).
:- town(A), #count{ B : linked(A,B) } > 3.
#show cable/2.
