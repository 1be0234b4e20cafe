% Give each ferry a berth and a docking minute so that ferries at one berth never overlap.
1 { dock(F,T) : T = E..L } 1 :- ferry(F), arrival_window(F,E,L).
1 { moored(F,B) : berth(B,Depth), Depth >= Draft } 1 :- draft(F,Draft).
:- moored(F,B), moored(G,B), F != G, dock(F,T), dock(G,U), stay(F,S), T <= U, U < T+S.
#show dock/2. #show moored/2.
