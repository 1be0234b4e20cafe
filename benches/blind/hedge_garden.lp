% Plant hedges in a garden grid so that every bench can still be reached from the gate but the compost cannot.
cell(X,Y) :- col(X), row(Y).
{ hedge(X,Y) } :- cell(X,Y), not bench(X,Y), not gate(X,Y), not compost(X,Y).
lawn((X,Y)) :- cell(X,Y), not hedge(X,Y).

dir(0,1;1,0;0,-1;-1,0).
step((X,Y),(X+DX,Y+DY)) :- lawn((X,Y)), dir(DX,DY), lawn((X+DX,Y+DY)).
walk(A,B) :- step(A,B).
walk(A,C) :- walk(A,B), step(B,C).

:- gate(X,Y), bench(U,V), not walk((X,Y),(U,V)).
:- gate(X,Y), compost(U,V), walk((X,Y),(U,V)).
% each bench has shelter
:- bench(X,Y), { hedge(X+DX,Y+DY) : dir(DX,DY) } 1.

#show hedge/2.
