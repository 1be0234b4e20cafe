team(red;blue;green). puller(P,48+P*P*11\47) :- P=1..11.
