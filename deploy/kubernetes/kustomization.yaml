# Set the image and the brokers here, make the secrets that docs/deploying.md lists, then:
#   kubectl apply --kustomize deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - planner.yaml
  - dashboard.yaml
images:
  - name: yardplan
    newName: images.example.com/yardplan
    newTag: 1.1.0
# A generated map's name follows its content, so that a changed setting restarts the pods.
configMapGenerator:
  - name: yardplan
    literals:
      - YARDPLAN_BOOTSTRAP_SERVERS=kafka.example.com:9093
      - YARDPLAN_TOPIC_PREFIX=yard
      - YARDPLAN_SECURITY_PROTOCOL=SASL_SSL
      - YARDPLAN_SASL_MECHANISM=SCRAM-SHA-512
      - YARDPLAN_SASL_PASSWORD_FILE=/etc/yardplan/password
      - YARDPLAN_TLS_CA_FILE=/etc/yardplan/ca.crt
