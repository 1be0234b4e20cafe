% Stow crates in the holds of a barge within hold limits, keeping port and starboard in balance.
{ stow(C,H) : hold(H,_,_) } = 1 :- crate(C,_).

load(H,L) :- hold(H,_,_), L = #sum { W,C : stow(C,H), crate(C,W) }.
side_load(S,L) :- hold(_,S,_), L = #sum { W,C : stow(C,H), hold(H,S,_), crate(C,W) }.

overloaded(H) :- load(H,L), hold(H,_,Max), L > Max.
:- overloaded(_).
trimmed :- side_load(port,P), side_load(starboard,S), |P-S| <= 12.
:- not trimmed.
:- reacts(A,B), stow(A,H), stow(B,H).

#show stow/2.
