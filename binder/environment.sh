# numba's cache is kept per processor model. Naming one lets the image's cache serve on any host.
export NUMBA_CPU_NAME=generic
export NUMBA_CPU_FEATURES=""
