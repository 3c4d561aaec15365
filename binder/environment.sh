# numba's cache is kept per processor model. Naming one lets the image's cache serve on any host.
export NUMBA_CPU_NAME=generic
export NUMBA_CPU_FEATURES=""
# A Binder visitor gets about one core, however many it can see.
export NUMBA_NUM_THREADS=2
export OPENBLAS_NUM_THREADS=1
