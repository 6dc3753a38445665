apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
images:
  # Built with --build-arg CUDA=1.
  - name: lastmile
    newTag: 1.0.0-cuda
patches:
  - path: gpu.yaml
