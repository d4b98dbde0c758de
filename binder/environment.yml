# Binder reads only this copy. pip runs in this folder, so postBuild installs the project.
name: ecgkit
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - anywidget>=0.11,<1
      - bqplot>=0.13.1,<0.14
      - charset-normalizer>=3.5,<4
      - edfio>=0.4,<1
      - filelock>=4.7,<5
      - imbalanced-learn>=0.14.2,<1
      - ipykernel>=6.31,<7
      - ipywidgets>=8.1,<9
      - jax>=0.10,<1; sys_platform != 'darwin' or platform_machine != 'x86_64'
      - joblib>=1.6,<2
      - jupyterlab>=4.7,<5
      - keras>=3.16,<4
      - matplotlib>=3.11,<4
      - numpy>=2.4,<3
      - openpyxl>=3.1,<4
      - pandas>=3.1,<4
      - platformdirs>=4.16,<5
      - psutil>=7.2,<8
      - pymoo>=0.6,<1
      - pywavelets>=1.9,<2
      - requests>=2.34,<3
      - scikit-learn>=1.9,<2
      - scipy>=1.17,<2
      - sleepecg>=0.6,<1; sys_platform != 'darwin' or platform_machine != 'x86_64'
      - threadpoolctl>=3.8,<4
      - tqdm>=4.70,<5
      - wfdb>=4.3.1,<5
      - zlib-ng>=1.1,<2
      - argon2-cffi-bindings>=25.1,<26; sys_platform == 'darwin' and platform_machine == 'x86_64'
      - jax>=0.4.38,<0.5; sys_platform == 'darwin' and platform_machine == 'x86_64'
      - nbconvert>=7.17,<7.18; sys_platform == 'darwin' and platform_machine == 'x86_64'
      - sleepecg>=0.5.9,<0.6; sys_platform == 'darwin' and platform_machine == 'x86_64'
