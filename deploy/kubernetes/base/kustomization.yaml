apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - services.yaml
  - scaling.yaml
images:
  # Set newName to where you pushed the image.
  - name: lastmile
    newTag: 1.0.0
