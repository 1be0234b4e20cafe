% Plant trees on a field so that no two stand closer than the sum of their crown radii.
{ planted(T,X,Y) : plot(X,Y) } = 1 :- tree(T,_).
:- planted(A,X1,Y1), planted(B,X2,Y2), A < B, tree(A,R1), tree(B,R2), (X1-X2)**2 + (Y1-Y2)**2 < (R1+R2)**2.
#show planted/3.
