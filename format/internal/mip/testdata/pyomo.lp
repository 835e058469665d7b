\* Typed in the form of Pyomo's writer, for the model of model.mod *\

max 
gain:
+4.5 ONE_VAR_CONSTANT
+1.5 x(a_b)
+1.5 x(c_d)
+1.5 x(e)
+0.25 n
-0.1 t
+1 f
+1 u

s.t.

c_e_one_:
+1 x(a_b)
+1 x(c_d)
+1 x(e)
= 1

r_l_rng_:
+1 x(e)
+2 n
+3 u
>= 2

r_u_rng_:
+1 x(e)
+2 n
+3 u
<= 9.5

c_e_def_:
-3 x(a_b)
-1 n
+1 t
= 0

c_l_empty_:
+0 ONE_VAR_CONSTANT
>= -1

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= x(a_b) <= 1
   0 <= x(c_d) <= 1
   0 <= x(e) <= 1
   -3 <= n <= 7
   -inf <= t <= +inf
   2 <= f <= 2
   0 <= u <= +inf
general
  n
  u
binary
  x(a_b)
  x(c_d)
  x(e)
end
