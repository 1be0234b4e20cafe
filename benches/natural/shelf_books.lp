% Put books on shelves so that the books on one shelf are of similar height and the shelf is not overfull.
1 { on(B,S) : shelf(S,_) } 1 :- book(B,_,_).
:- shelf(S,W), #sum{ T,B : on(B,S), book(B,_,T) } > W.
:- on(A,S), on(B,S), book(A,H1,_), book(B,H2,_), H1 - H2 > 60.
#show on/2.
