% Pick a starter, main, dessert and wine for each evening, avoiding the combinations the chef vetoed.
1 { starter(E,S) : dish(starter,S) } 1 :- evening(E).
1 { main(E,M) : dish(main,M) } 1 :- evening(E).
1 { dessert(E,D) : dish(dessert,D) } 1 :- evening(E).
1 { wine(E,W) : bottle(W) } 1 :- evening(E).
menu(E,S,M,D,W) :- starter(E,S), main(E,M), dessert(E,D), wine(E,W).
:- menu(E,S,M,D,W), veto(S,M,D,W).
:- menu(E,_,M,_,W), spoils(W,M).
:- main(E1,M), main(E2,M), E1 < E2.
:- starter(E,S), starter(E+1,S).
:- dessert(E,D), dessert(E+1,D).
#show starter/2. #show main/2. #show dessert/2. #show wine/2.
