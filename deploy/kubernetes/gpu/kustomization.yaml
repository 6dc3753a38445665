apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# `bases` and `patchesStrategicMerge` are the forms that Debian 12's kubectl reads too.
bases:
  - ../base
images:
  # Set newName to where you pushed the image that was built with --build-arg CUDA=1.
  - name: lastmile
    newTag: 1.0.0-cuda
patchesStrategicMerge:
  - gpu.yaml
