<EtherCATInfo>
  <InfoReference>modules\AXES.xml</InfoReference>
  <Vendor><Id>7</Id></Vendor>
  <Descriptions><Devices><Device>
    <Type ProductCode="2" RevisionNo="1">TW-RACK</Type>
    <Profile><DictionaryFile>Modules\dictionary.xml</DictionaryFile></Profile>
    <Slots SlotPdoIncrement="16" SlotIndexIncrement="#x800">
      <Slot MinInstances="1" MaxInstances="1"><Name>First</Name><ModuleIdent>#x99</ModuleIdent><ModuleIdent Default="1">#x10</ModuleIdent></Slot>
      <Slot MinInstances="0" MaxInstances="2"><Name>More</Name><ModuleClass><Class>Axis</Class></ModuleClass></Slot>
    </Slots>
  </Device></Devices></Descriptions>
</EtherCATInfo>
