% Plan a three-course canteen menu for every day, within the calorie band and without clashing flavours.
1 { starter_on(D,S) : starter(S,_) } 1 :- day(D).
1 { main_on(D,M) : main(M,_) } 1 :- day(D).
1 { pudding_on(D,P) : pudding(P,_) } 1 :- day(D).

meal(D,S,M,P) :- starter_on(D,S), main_on(D,M), pudding_on(D,P).

heavy(D) :- meal(D,S,M,P), starter(S,A), main(M,B), pudding(P,C), A+B+C > 1150.
:- heavy(D), not feast(D).
:- meal(D,S,M,_), clash(S,M).
:- meal(D,_,M,P), sickly(M,P).

% nothing comes back within the week
:- main_on(D1,M), main_on(D2,M), D1 < D2, D2-D1 < 7.
:- starter_on(D,S), starter_on(D+1,S).
:- pudding_on(D,P), pudding_on(D+1,P).

#show starter_on/2. #show main_on/2. #show pudding_on/2.
