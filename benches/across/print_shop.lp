% Schedule print orders on their presses so that the shop closes as early as possible.
slot(0..H) :- horizon(H).
{ begins(O,T) : slot(T) } = 1 :- order(O,_,_).
ends(O,T+D) :- begins(O,T), order(O,_,D).
same_press(A,B) :- order(A,P,_), order(B,P,_), A < B.
clash(A,B) :- same_press(A,B), begins(A,SA), ends(A,EA), begins(B,SB), ends(B,EB), SA < EB, SB < EA.
:- clash(A,B).
:- needs(B,A), ends(A,E), begins(B,S), S < E.
closing(M) :- M = #max { E : ends(_,E) }.
#minimize { M : closing(M) }.
#show begins/2.
