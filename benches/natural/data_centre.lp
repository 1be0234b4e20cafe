% Place services on hosts so that chatty ones are near each other and replicas are in different racks.
{ runs(S,H) : host(H,_) } = 1 :- service(S,_).
:- host(H,_), #sum{ M,S : runs(S,H), service(S,M) } > 32.
:- talks(S1,S2,Max), runs(S1,H1), runs(S2,H2), latency(H1,H2,L), L > Max.
:- replica(S1,S2), runs(S1,H1), runs(S2,H2), host(H1,R), host(H2,R).
#show runs/2.
