FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY app ./app
RUN python -m venv /opt/goulot \
    && /opt/goulot/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home goulot \
    && install -d -o goulot /var/cache/goulot /var/lib/goulot
COPY --from=build /opt/goulot /opt/goulot
ENV PATH=/opt/goulot/bin:$PATH \
    GOULOT_CACHE_DIR=/var/cache/goulot \
    GOULOT_DATA_DIR=/var/lib/goulot \
    GOULOT_HOST=0.0.0.0 \
    GOULOT_PORT=8000 \
    GOULOT_PORTABLE_KERNELS=true \
    GOULOT_WORKER_PORT=8000
USER 10001
# Built on any x86-64 CPU with AVX2, these kernels load on every other one.
RUN goulot warmup
VOLUME /var/lib/goulot
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=180s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['GOULOT_PORT'])); c.request('GET', '/readyz'); exit(c.getresponse().status != 200)"]
CMD ["goulot", "serve"]
