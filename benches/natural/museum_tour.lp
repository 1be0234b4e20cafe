% Pick a visiting time for each exhibit, leaving time to walk, and finish as early as possible.
1 { visit(E,T) : minute(T) } 1 :- exhibit(E,_).
:- visit(A,T1), visit(B,T2), A != B, T1 <= T2, exhibit(A,D), walk(A,B,W), T2 < T1+D+W.
:- see_first(A,B), visit(A,T1), visit(B,T2), T2 < T1.
finish(M) :- M = #max{ T+D : visit(E,T), exhibit(E,D) }.
#minimize{ M : finish(M) }.
#show visit/2.
