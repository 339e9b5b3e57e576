# From the project's root: docker build --file deploy/Dockerfile --tag yardplan:1.1.0 .
# Any glibc image with Python 3.11 or later and its venv module will do as the base.
ARG PYTHON_IMAGE=python:3.13-slim

FROM ${PYTHON_IMAGE} AS build
WORKDIR /source
COPY . .
# EXTRAS=exact adds the exact method.
ARG EXTRAS=""
RUN python3 -m venv /opt/yardplan \
 && /opt/yardplan/bin/pip install --no-cache-dir --constraint constraints.txt ".${EXTRAS:+[$EXTRAS]}" \
 && /opt/yardplan/bin/pip uninstall --yes pip setuptools
# Compiled now, since the file system will be read-only. The code suits any processor of this architecture.
RUN /opt/yardplan/bin/python -c "from yardplan.planning.methods import warm_up; warm_up('best')"
COPY deploy/healthcheck.py /opt/yardplan/

FROM ${PYTHON_IMAGE}
COPY --from=build /opt/yardplan /opt/yardplan
ENV PATH=/opt/yardplan/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    YARDPLAN_HTTP_HOST=0.0.0.0 \
    YARDPLAN_HTTP_PORT=8080
USER 10001:10001
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s CMD ["python3", "/opt/yardplan/healthcheck.py"]
ENTRYPOINT ["yardplan"]
CMD ["serve"]
