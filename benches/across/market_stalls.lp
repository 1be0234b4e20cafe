% Lay out rectangular market stalls on a square without overlap; stalls may be turned.
col(0..W-1) :- square(W,_).
row(0..H-1) :- square(_,H).
{ turned(S) } :- stall(S,_,_).
size(S,W,H) :- stall(S,W,H), not turned(S).
size(S,H,W) :- stall(S,W,H), turned(S).
1 { corner(S,X,Y) : col(X), row(Y) } 1 :- stall(S,_,_).
:- corner(S,X,_), size(S,W,_), square(Max,_), X+W > Max.
:- corner(S,_,Y), size(S,_,H), square(_,Max), Y+H > Max.
overlap(A,B) :- corner(A,XA,YA), size(A,WA,HA), corner(B,XB,YB), size(B,WB,HB), A < B,
                XA < XB+WB, XB < XA+WA, YA < YB+HB, YB < YA+HA.
:- overlap(_,_).
#show corner/3.
#show turned/1.
