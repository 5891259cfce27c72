# For each job in jobs/: what to `set` in it; its exact outputs, where they come from, and their own
# relative `doubt`; and for each peer, the settings with which its script just reaches an error.
# The race is with the first peer, at its last settings.
coax:
  source: 2πε0/ln 10
  peers:
    freefem:
      1.0e-4: -DORDER3=1 -n 40 -mid 16
      1.0e-6: -DORDER3=1 -n 160 -mid 24
    getdp:
      1.0e-4: n=6 m=11
      1.0e-6: n=20 m=32
  exact:
    C: 2.4160888968517864e-11
square-coax:
  source: conformal map, complete elliptic integrals
  peers:
    freefem:
      1.0e-4: -DORDER4=1 -growth 3 -h0 5e-3
      1.0e-6: -DORDER4=1 -growth 1.8 -h0 3e-4
    freefem-adapt:
      1.0e-4: -DORDER2=1 -h0 0.1 -growth 3 -passes 4 -err 0.015
      1.0e-6: -DORDER3=1 -h0 0.1 -growth 3 -passes 6 -err 0.0025
    getdp:
      1.0e-4: slope=0.3 h0=4e-3 power=0.85
      1.0e-6: slope=0.13 h0=1e-4 power=0.85
  exact:
    C: 9.061457770276564e-11
microstrip:
  source: Chebyshev–Galerkin with the box's Green's function
  doubt: 1.0e-11
  peers:
    freefem:
      1.0e-4: -DORDER4=1 -growth 2 -h0 3e-4
      1.0e-6: -DORDER4=1 -growth 1.6 -h0 3e-6
    freefem-adapt:
      1.0e-4: -DORDER3=1 -h0 0.1 -growth 3 -passes 4 -err 0.015
      1.0e-6: -DORDER3=1 -h0 0.1 -growth 3 -passes 7 -err 0.0015
    getdp:
      1.0e-4: slope=0.3 h0=2.4e-4 power=0.85
      1.0e-6: slope=0.105 h0=1e-6 power=0.85
  exact:
    C: 1.74006823986e-10
sphere-gap:
  source: series of image charges
  doubt: 1.0e-14
  peers:
    freefem:
      1.0e-4: -DORDER3=1 -h0 0.02 -step 0.15 -rise 0.1 -growth 1.5 -far 50 -width 0.1 -hring 1.2
      1.0e-6: -DORDER3=1 -h0 0.003 -step 0.04 -rise 0.03 -growth 1.25 -far 250 -width 0.03
        -hring 0.4
    freefem-mapped:
      1.0e-4: -DORDER4=1 -n 6 -m 2
      1.0e-6: -DORDER4=1 -n 16 -m 7
  exact:
    Q: 5.18823375097503e-12
    peak: 56.8536969873413
bus:
  source: tensor-product hp elements of degrees 10 and 12
  doubt: 1.0e-9
  peers:
    freefem:
      1.0e-4: -DORDER4=1 -growth 2.7 -h0 2e-3
      1.0e-6: -DORDER4=1 -growth 1.7 -h0 1.5e-4
    freefem-adapt:
      1.0e-4: -DORDER3=1 -h0 0.1 -growth 3 -passes 3 -err 0.009
  exact:
    C:
      - [1.170611663e-10, -4.283683291e-11, -1.350254481e-12, -1.284034778e-13, -1.544160753e-14]
      - [-4.283683291e-11, 1.357238746e-10, -4.229756735e-11, -1.299185553e-12, -1.284034778e-13]
      - [-1.350254481e-12, -4.229756735e-11, 1.357408841e-10, -4.229756735e-11, -1.350254481e-12]
      - [-1.284034778e-13, -1.299185553e-12, -4.229756735e-11, 1.357238746e-10, -4.283683291e-11]
      - [-1.544160753e-14, -1.284034778e-13, -1.350254481e-12, -4.283683291e-11, 1.170611663e-10]
c-core:
  source: hp elements of degrees 6 and 7
  doubt: 2.0e-7
  peers:
    freefem:
      1.0e-4: -DORDER3=1 -h0 0.5 -growth 2 -hmax 10 -hcoil 10 -houter 4 -stop 1e-2
      1.0e-6: -DORDER4=1 -h0 0.05 -growth 2 -hmax 8 -hcoil 5 -houter 0.4 -hfar 30
  exact:
    flux: 3.5412038
    B: [0, 1.2752408]
cube:
  source: tensor-product hp elements of degrees 8 to 10
  doubt: 1.0e-8
  set: {solve.tolerance: 1.0e-4}
  peers:
    getdp:
      1.0e-4: n=6 m=7 power=3.3
  exact:
    C: 1.6935524561078033e-10
charged-square:  # a million second-order unknowns
  source: Fourier series
  doubt: 1.0e-14
  set: {solve: {method: fem, order: 2, size: 0.00225, steps: 0}}
  peers:
    getdp:
      1.0e-7: n=500
  exact:
    W: 1.5558691157196553e-13
