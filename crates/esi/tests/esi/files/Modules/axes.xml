<EtherCATModule>
  <Vendor><Id>7</Id></Vendor>
  <Modules>
    <Module>
      <Type ModuleIdent="#x10" ModuleClass="Axis">Axis</Type>
      <RxPdo Sm="2"><Index DependOnSlot="true">#x1600</Index>
        <Entry><Index DependOnSlot="1">#x6040</Index><BitLen>16</BitLen></Entry>
        <Entry><Index>#x2000</Index><BitLen>16</BitLen></Entry>
      </RxPdo>
      <Mailbox><CoE><InitCmd><Transition>PS</Transition><Index DependOnSlot="1">#x6060</Index><Data>08</Data></InitCmd></CoE></Mailbox>
    </Module>
    <Module><Type ModuleIdent="#x20" ModuleClass="Lamp">Lamp</Type></Module>
  </Modules>
</EtherCATModule>
