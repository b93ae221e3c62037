apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: goulot
resources:
  - settings.yaml
  - api.yaml
  - worker.yaml
  - autoscaler.yaml
images:
  # Build the Dockerfile, push the image, and name it here.
  - {name: goulot, newName: registry.example/goulot, newTag: 0.1.0}
