<?xml version="1.0" encoding="UTF-8"?>
<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"
                   xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:title>furnxl</dc:title>
  <dc:creator>furnxl</dc:creator>
  <dc:description>Production planning for furniture plants. Built by furnxl {furnxl} with xlwings {xlwings}</dc:description>
</cp:coreProperties>
