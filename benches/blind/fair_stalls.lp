% Place rectangular stalls on a village green without overlap and clear of the trees.
xs(0..W-1) :- green(W,_).
ys(0..H-1) :- green(_,H).
1 { pitch(S,X,Y) : xs(X), ys(Y), X+W <= GW, Y+H <= GH } 1 :- stall(S,W,H), green(GW,GH).

collide(A,B) :- pitch(A,XA,YA), pitch(B,XB,YB), A < B, stall(A,WA,HA), stall(B,WB,HB),
    XA < XB+WB, XB < XA+WA, YA < YB+HB, YB < YA+HA.
:- collide(A,B).
:- pitch(S,X,Y), stall(S,W,H), tree(TX,TY), X <= TX, TX < X+W, Y <= TY, TY < Y+H.

#show pitch/3.
