% Choose which sluices to open so that the spring waters all orchards and no tannery drains into a bathing pond.
open(A,B) :- channel(A,B), not shut(A,B).
shut(A,B) :- channel(A,B), not open(A,B).

flows(A,B) :- open(A,B).
flows(A,C) :- flows(A,B), flows(B,C).

watered(O) :- orchard(O), spring(S), flows(S,O).
:- orchard(O), not watered(O).
fouled :- tannery(T), pond(P), flows(T,P).
:- fouled.
:- basin(A), 3 { open(A,B) : channel(A,B) }.

#show open/2.
