% Stow box-shaped parcels in a van so that no two share space and heavy ones stand on the floor.
parcel(P) :- dims(P,_,_,_).
{ px(P,0..L-A) } = 1 :- dims(P,A,_,_), van(L,_,_).
{ py(P,0..W-B) } = 1 :- dims(P,_,B,_), van(_,W,_).
{ pz(P,0..H-C) } = 1 :- dims(P,_,_,C), van(_,_,H).
fills(P,X,Y,Z) :- px(P,X0), py(P,Y0), pz(P,Z0), dims(P,A,B,C),
                  X = X0..X0+A-1, Y = Y0..Y0+B-1, Z = Z0..Z0+C-1.
:- fills(P,X,Y,Z), fills(Q,X,Y,Z), P != Q.
:- heavy(P), pz(P,Z), Z > 0.
#show stowed(P,X,Y,Z) : px(P,X), py(P,Y), pz(P,Z).
#show.
