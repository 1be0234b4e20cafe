% Time the orders on a bookbinder's single press, minimising the weighted lateness.
#const horizon = 75.
time(0..horizon).
{ begin(O,T) : time(T), T >= R } = 1 :- order(O), release(O,R).
finish(O,T+D) :- begin(O,T), takes(O,D).
:- finish(_,T), T > horizon.

:- begin(A,TA), begin(B,TB), finish(A,EA), A != B, TA <= TB, TB < EA.

late(O,E-Due) :- finish(O,E), due(O,Due), E > Due.
:~ late(O,L), penalty(O,W). [L*W@1,O]
#show begin/2.
