#include "tour.lp".

% test: roads in both directions give two round trips
#include "tour_both_ways.lp".
% expect: models 2
% expect: never go(A,B), go(B,A)

% test: one-way roads give none
% expect: unsatisfiable
